/* What i2c-dev does with a request: checks it and turns it into messages. */
#include "rig/fake_preload.h"

#include <errno.h>
#include <linux/i2c-dev.h>
#include <string.h>

#define MAX_MESSAGE 8192

/* An SMBus call as it appears on the wire. */
struct smbus_call {
	const char *kind;
	uint32_t function;
	bool writes, reads;
	bool count_first; /* the chip says how many bytes follow */
	uint16_t write_length, read_length;
	uint8_t written[2 + I2C_SMBUS_BLOCK_MAX];
	uint8_t answer[1 + I2C_SMBUS_BLOCK_MAX];
};

static void append(struct smbus_call *call, const uint8_t *bytes, size_t length)
{
	memcpy(&call->written[call->write_length], bytes, length);
	call->write_length += (uint16_t)length;
}

static void plan_word(const struct i2c_smbus_ioctl_data *request, struct smbus_call *call)
{
	const bool both_ways = request->size == I2C_SMBUS_PROC_CALL;

	call->kind = "word";
	call->function = both_ways ? I2C_FUNC_SMBUS_PROC_CALL : I2C_FUNC_SMBUS_WORD_DATA;
	if (!call->reads || both_ways) {
		const uint16_t word = request->data->word;

		append(call, (const uint8_t[]){(uint8_t)word, (uint8_t)(word >> 8)}, 2);
	}
	call->reads = call->reads || both_ways;
	call->read_length = 2;
}

static int plan_smbus_block(const struct i2c_smbus_ioctl_data *request, struct smbus_call *call)
{
	const bool both_ways = request->size == I2C_SMBUS_BLOCK_PROC_CALL;
	const uint8_t *block = request->data->block;

	call->kind = "smbus-block";
	call->function = both_ways ? I2C_FUNC_SMBUS_BLOCK_PROC_CALL : I2C_FUNC_SMBUS_BLOCK_DATA;
	if (!call->reads || both_ways) {
		if (block[0] > I2C_SMBUS_BLOCK_MAX)
			return -EINVAL;
		append(call, block, block[0] + 1U);
	}
	call->reads = call->reads || both_ways;
	call->count_first = true;
	return 0;
}

static int plan_i2c_block(const struct i2c_smbus_ioctl_data *request, struct smbus_call *call)
{
	const uint8_t *block = request->data->block;
	/* The old size code reads a whole block, whatever was asked for. */
	const uint8_t length = call->reads && request->size == I2C_SMBUS_I2C_BLOCK_BROKEN
				       ? I2C_SMBUS_BLOCK_MAX
				       : block[0];

	if (length > I2C_SMBUS_BLOCK_MAX)
		return -EINVAL;
	call->kind = "i2c-block";
	call->function = I2C_FUNC_SMBUS_I2C_BLOCK;
	call->read_length = length;
	if (!call->reads)
		append(call, &block[1], length);
	return 0;
}

static int plan(const struct i2c_smbus_ioctl_data *request, struct smbus_call *call)
{
	const bool reads = request->read_write == I2C_SMBUS_READ;
	const bool needs_data =
		request->size != I2C_SMBUS_QUICK && (request->size != I2C_SMBUS_BYTE || reads);

	if (request->read_write > I2C_SMBUS_READ || (needs_data && !request->data))
		return -EINVAL;
	*call = (struct smbus_call){.writes = true, .reads = reads, .read_length = 1};
	append(call, &request->command, 1);

	switch (request->size) {
	case I2C_SMBUS_QUICK:
		*call = (struct smbus_call){"quick", I2C_FUNC_SMBUS_QUICK, !reads, .reads = reads};
		return 0;
	case I2C_SMBUS_BYTE:
		call->kind = "byte";
		call->function = I2C_FUNC_SMBUS_BYTE;
		call->writes = !reads;
		return 0;
	case I2C_SMBUS_BYTE_DATA:
		call->kind = "byte-data";
		call->function = I2C_FUNC_SMBUS_BYTE_DATA;
		if (!reads)
			append(call, &request->data->byte, 1);
		return 0;
	case I2C_SMBUS_WORD_DATA:
	case I2C_SMBUS_PROC_CALL:
		plan_word(request, call);
		return 0;
	case I2C_SMBUS_BLOCK_DATA:
	case I2C_SMBUS_BLOCK_PROC_CALL:
		return plan_smbus_block(request, call);
	case I2C_SMBUS_I2C_BLOCK_DATA:
	case I2C_SMBUS_I2C_BLOCK_BROKEN:
		return plan_i2c_block(request, call);
	default:
		return -EINVAL;
	}
}

static void hand_back(const struct i2c_smbus_ioctl_data *request, const struct smbus_call *call)
{
	union i2c_smbus_data *data = request->data;

	switch (request->size) {
	case I2C_SMBUS_QUICK:
		break;
	case I2C_SMBUS_BYTE:
	case I2C_SMBUS_BYTE_DATA:
		data->byte = call->answer[0];
		break;
	case I2C_SMBUS_WORD_DATA:
	case I2C_SMBUS_PROC_CALL:
		data->word = (uint16_t)(call->answer[1] << 8 | call->answer[0]);
		break;
	case I2C_SMBUS_BLOCK_DATA:
	case I2C_SMBUS_BLOCK_PROC_CALL:
		memcpy(data->block, call->answer, call->answer[0] + 1U);
		break;
	default:
		data->block[0] = (uint8_t)call->read_length;
		memcpy(&data->block[1], call->answer, call->read_length);
	}
}

static int smbus(struct fake_client *client, const struct i2c_smbus_ioctl_data *request)
{
	struct i2c_msg messages[2];
	struct smbus_call call;
	size_t count = 0;
	int result = plan(request, &call);

	if (result < 0)
		return result;
	/* The MCP2221's driver sends the register's number, and never reads the block. */
	if (call.reads && call.function == I2C_FUNC_SMBUS_I2C_BLOCK &&
	    fake_bus_adapter(&client->bus).kind == FAKE_MCP2221)
		call.reads = false;
	if (call.writes)
		messages[count++] =
			(struct i2c_msg){client->address, 0, call.write_length, call.written};
	if (call.reads)
		messages[count++] = (struct i2c_msg){
			client->address, call.count_first ? I2C_M_RD | I2C_M_RECV_LEN : I2C_M_RD,
			call.read_length, call.answer};

	result = fake_transfer(&client->bus, call.function, call.kind, messages, count);
	if (result == 0 && call.reads)
		hand_back(request, &call);
	return result;
}

static int check_message(struct i2c_msg *message)
{
	if (message->len > MAX_MESSAGE)
		return -EINVAL;
	if (message->len > 0 && !message->buf)
		return -EFAULT;
	if (message->flags & ~(I2C_M_RD | I2C_M_RECV_LEN))
		return -EOPNOTSUPP;
	if (!(message->flags & I2C_M_RECV_LEN))
		return 0;

	/* The first byte tells how many come besides the block, the count byte among them. */
	if (!(message->flags & I2C_M_RD) || message->len == 0 || message->buf[0] == 0 ||
	    message->len < message->buf[0] + I2C_SMBUS_BLOCK_MAX)
		return -EINVAL;
	message->len = message->buf[0];
	return 0;
}

static int combined(struct fake_client *client, const struct i2c_rdwr_ioctl_data *request)
{
	struct i2c_msg messages[I2C_RDWR_IOCTL_MAX_MSGS];
	int result;

	if (!request->msgs || request->nmsgs == 0 || request->nmsgs > I2C_RDWR_IOCTL_MAX_MSGS)
		return -EINVAL;
	for (size_t i = 0; i < request->nmsgs; i++) {
		messages[i] = request->msgs[i];
		result = check_message(&messages[i]);
		if (result < 0)
			return result;
	}
	result = fake_transfer(&client->bus, I2C_FUNC_I2C, "rdwr", messages, request->nmsgs);
	return result < 0 ? result : (int)request->nmsgs;
}

static int choose_address(struct fake_client *client, uintptr_t address, bool force)
{
	if (address >= FAKE_ADDRESSES)
		return -EINVAL;
	if (!force && fake_bus_adapter(&client->bus).claimed[address])
		return -EBUSY;
	client->address = (uint8_t)address;
	return 0;
}

int fake_ioctl(struct fake_client *client, unsigned long request, void *argument)
{
	switch (request) {
	case I2C_SLAVE:
	case I2C_SLAVE_FORCE:
		return choose_address(client, (uintptr_t)argument, request == I2C_SLAVE_FORCE);
	case I2C_FUNCS:
		if (!argument)
			return -EFAULT;
		*(unsigned long *)argument = fake_bus_adapter(&client->bus).functions;
		return 0;
	case I2C_SMBUS:
		return argument ? smbus(client, argument) : -EFAULT;
	case I2C_RDWR:
		return argument ? combined(client, argument) : -EFAULT;
	case I2C_TENBIT:
	case I2C_PEC:
		return argument ? -EOPNOTSUPP : 0;
	case I2C_RETRIES:
	case I2C_TIMEOUT:
		return 0;
	default:
		return -ENOTTY;
	}
}

int fake_plain_transfer(struct fake_client *client, bool reading, void *bytes, size_t length)
{
	struct i2c_msg message = {client->address, reading ? I2C_M_RD : 0,
				  length < MAX_MESSAGE ? (uint16_t)length : MAX_MESSAGE, bytes};
	int result = check_message(&message);

	if (result < 0)
		return result;
	result = fake_transfer(&client->bus, I2C_FUNC_I2C, "plain", &message, 1);
	return result < 0 ? result : message.len;
}
