/* A real bus: /dev/i2c-N through libi2c. */
#include <fcntl.h>
#include <i2c/smbus.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "lib/bus/bus.h"
#include "util/descriptor.h"

#define ATTEMPTS 3
/* A write that failed may have arrived, and be one after which a chip needs this much quiet. */
#define RETRY_WAIT_US 5000
/* A CP2112 takes 61 bytes, the register's number among them. */
#define CP2112_MAX_WRITE 60

/* A transfer as plain I2C messages, for what the SMBus calls cannot do. */
static int transfer_plain(const struct bus *bus, const uint8_t *out, size_t out_length, uint8_t *in,
			  size_t in_length)
{
	struct i2c_msg messages[] = {
		{.addr = bus->address, .len = (uint16_t)out_length, .buf = (uint8_t *)out},
		{.addr = bus->address, .flags = I2C_M_RD, .len = (uint16_t)in_length, .buf = in},
	};
	struct i2c_rdwr_ioctl_data transfer = {.msgs = messages, .nmsgs = in_length ? 2 : 1};

	return ioctl(bus->fd, I2C_RDWR, &transfer) < 0 ? -errno : 0;
}

static int write_registers(const struct bus *bus, const uint8_t *out, size_t out_length)
{
	const uint8_t reg = out[0];
	const uint8_t *data = out + 1;
	const size_t length = out_length - 1;

	if (length > bus->max_write)
		return -EMSGSIZE;
	if (length == 0)
		return i2c_smbus_write_byte(bus->fd, reg);
	/* libi2c would cut a longer block without a word. */
	if (length > I2C_SMBUS_BLOCK_MAX)
		return transfer_plain(bus, out, out_length, NULL, 0);
	/* Not i2c_smbus_write_block_data(): the chips would store its count byte. */
	if (bus->functions & I2C_FUNC_SMBUS_WRITE_I2C_BLOCK)
		return i2c_smbus_write_i2c_block_data(bus->fd, reg, (uint8_t)length, data);
	/* An SMBus word goes low byte first. */
	if (length == 2)
		return i2c_smbus_write_word_data(bus->fd, reg, (uint16_t)(data[0] | data[1] << 8));
	return i2c_smbus_write_byte_data(bus->fd, reg, data[0]);
}

static int read_registers(const struct bus *bus, uint8_t reg, uint8_t *data, size_t length)
{
	int32_t result = 0;

	if (length > bus->max_read)
		return -EMSGSIZE;
	/* This adapter's driver offers block reads, and reports success without reading. */
	if (bus->adapter == ADAPTER_MCP2221)
		return transfer_plain(bus, &reg, 1, data, length);
	if (bus->functions & I2C_FUNC_SMBUS_READ_I2C_BLOCK) {
		result = i2c_smbus_read_i2c_block_data(bus->fd, reg, (uint8_t)length, data);
		return result >= 0 && (size_t)result != length ? -EPROTO : result;
	}
	result = length == 2 ? i2c_smbus_read_word_data(bus->fd, reg)
			     : i2c_smbus_read_byte_data(bus->fd, reg);
	for (size_t i = 0; result >= 0 && i < length; i++)
		data[i] = (uint8_t)(result >> (8 * i));
	return result;
}

/* Returns 0 or more, or a negative errno. */
static int transfer_once(const struct bus *bus, const uint8_t *out, size_t out_length, uint8_t *in,
			 size_t in_length)
{
	if (out_length)
		return in_length ? read_registers(bus, out[0], in, in_length)
				 : write_registers(bus, out, out_length);
	if (!(bus->functions & (in_length ? I2C_FUNC_SMBUS_READ_BYTE : I2C_FUNC_SMBUS_QUICK)))
		return -EOPNOTSUPP;
	return in_length ? i2c_smbus_read_byte(bus->fd)
			 : i2c_smbus_write_quick(bus->fd, I2C_SMBUS_WRITE);
}

static int i2cdev_transfer(struct bus *bus, const uint8_t *out, size_t out_length, uint8_t *in,
			   size_t in_length)
{
	int result = transfer_once(bus, out, out_length, in, in_length);

	/* EAGAIN means that the transfer has lost arbitration. */
	for (int attempt = 1; result == -EAGAIN && attempt < ATTEMPTS; attempt++) {
		clock_wait(RETRY_WAIT_US);
		result = transfer_once(bus, out, out_length, in, in_length);
	}
	/* A CP2112 reports a missing acknowledge as a timeout. */
	if (result == -ETIMEDOUT && bus->adapter == ADAPTER_CP2112)
		return -ENXIO;
	return result < 0 ? system_failure(-result) : 0;
}

static int i2cdev_select(struct bus *bus, uint8_t address)
{
	if (ioctl(bus->fd, I2C_SLAVE, (unsigned long)address) < 0)
		return system_failure(errno);
	bus->address = address;
	return 0;
}

static void i2cdev_close(struct bus *bus)
{
	close(bus->fd);
	for (size_t i = 0; i < bus->front_count; i++)
		descriptor_close(&bus->front_fds[i]);
}

static const struct bus_transport i2cdev_transport = {
	.transfer = i2cdev_transfer,
	.select = i2cdev_select,
	.close = i2cdev_close,
};

static int explain_open(const char *path, int code, struct error *error)
{
	if (code == ENOENT || code == ENODEV || code == ENXIO)
		return fail(
			error, ENOENT,
			"the bus %s does not exist; enable I2C (on a Pi: 'sudo raspi-config "
			"nonint do_i2c 0'), load i2c-dev, and list the buses with 'i2cdetect -l'",
			path);
	if (code == EACCES || code == EPERM)
		return fail(error, EACCES,
			    "no permission to open %s; join the i2c group ('sudo adduser $USER "
			    "i2c') and log in again, or use sudo",
			    path);
	return fail_system(error, code, "cannot open %s", path);
}

static size_t longest(unsigned long functions, unsigned long block, unsigned long word)
{
	if (functions & block)
		return I2C_SMBUS_BLOCK_MAX;
	return functions & word ? 2 : 1;
}

int i2cdev_open(struct bus *bus, const struct bus_place *place, struct error *error)
{
	const int fd = descriptor_above_stdio(
		open(place->path, O_RDWR | O_CLOEXEC | O_NOCTTY | O_NONBLOCK));
	unsigned long functions = 0;

	if (fd < 0)
		return explain_open(place->path, errno, error);
	if (ioctl(fd, I2C_FUNCS, &functions) < 0) {
		close(fd);
		return fail(error, ENOTTY, "%s is not an I2C bus; 'i2cdetect -l' lists them",
			    place->path);
	}

	*bus = (struct bus){
		.transport = &i2cdev_transport,
		.fd = fd,
		.functions = functions,
		.max_write = longest(functions, I2C_FUNC_SMBUS_WRITE_I2C_BLOCK,
				     I2C_FUNC_SMBUS_WRITE_WORD_DATA),
		.max_read = longest(functions, I2C_FUNC_SMBUS_READ_I2C_BLOCK,
				    I2C_FUNC_SMBUS_READ_WORD_DATA),
	};
	adapter_find_route(place->name, &bus->route);
	bus->adapter = adapter_kind_of(&bus->route);
	if ((functions & I2C_FUNC_I2C) && bus->max_write == I2C_SMBUS_BLOCK_MAX)
		bus->max_write = bus->adapter == ADAPTER_CP2112 ? CP2112_MAX_WRITE : BUS_MAX_WRITE;
	return 0;
}
