/* The adapter: carries messages to the simulator, slowly or not at all if told to, and logs them.
 */
#include "rig/fake_preload.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <time.h>
#include <unistd.h>

#define CP2112_MAX_MESSAGE 61

struct outcome {
	int error;
	size_t messages_done;
	uint64_t time_us;
};

static bool is_read(const struct i2c_msg *message)
{
	return message->flags & I2C_M_RD;
}

static uint64_t duration_us(const struct fake_adapter *adapter, const struct i2c_msg *messages,
			    size_t count)
{
	uint64_t bits = 0;

	if (adapter->stall_ms > 0)
		return adapter->stall_ms * UINT64_C(1000);
	if (adapter->speed_hz == 0)
		return 0;
	for (size_t i = 0; i < count; i++)
		bits += 11 + 9U * messages[i].len;
	return bits * 1000000 / adapter->speed_hz;
}

/* As in the kernel, a signal does not cut a transfer short. */
static void occupy_wire(uint64_t time_us)
{
	struct timespec left = {(time_t)(time_us / 1000000), (long)(time_us % 1000000 * 1000)};

	while (time_us > 0 && nanosleep(&left, &left) < 0 && errno == EINTR)
		continue;
}

static int injected_failure(struct fake_adapter *adapter)
{
	if (adapter->transfers_before_failing > 0) {
		adapter->transfers_before_failing--;
		return 0;
	}
	adapter->transfers_to_fail--;
	return -EIO;
}

static int deliver(struct sim_bus *chips, struct i2c_msg *message, uint64_t now_us)
{
	const uint8_t address = (uint8_t)message->addr;
	uint8_t *bytes = message->buf;

	if (message->addr >= FAKE_ADDRESSES)
		return -EREMOTEIO;
	if (!is_read(message))
		return sim_write(chips, address, bytes, message->len, now_us) < 0 ? -EREMOTEIO : 0;
	if (sim_read(chips, address, bytes, message->len, now_us) < 0)
		return -EREMOTEIO;
	if (!(message->flags & I2C_M_RECV_LEN))
		return 0;

	if (bytes[0] == 0 || bytes[0] > I2C_SMBUS_BLOCK_MAX)
		return -EPROTO;
	sim_read(chips, address, bytes + message->len, bytes[0], now_us);
	message->len += bytes[0];
	return 0;
}

static void print_bytes(FILE *text, const struct i2c_msg *message)
{
	for (size_t i = 0; i < message->len; i++)
		fprintf(text, " %02x", message->buf[i]);
}

/* A line holds a write and the read from the same address that follows it. */
static void print_transfer(FILE *text, const char *kind, const struct i2c_msg *messages,
			   size_t count, const struct outcome *outcome)
{
	for (size_t i = 0; i < count && i <= outcome->messages_done; i++) {
		fprintf(text, "%" PRIu64 " %s %02x w", outcome->time_us, kind, messages[i].addr);
		if (!is_read(&messages[i])) {
			print_bytes(text, &messages[i]);
			if (i + 1 < count && is_read(&messages[i + 1]) &&
			    messages[i + 1].addr == messages[i].addr)
				i++;
		}
		if (is_read(&messages[i])) {
			fputs(" r", text);
			if (i < outcome->messages_done)
				print_bytes(text, &messages[i]);
		}
		if (i >= outcome->messages_done)
			fputs(outcome->error == -EREMOTEIO ? " nak" : " fail", text);
		fputc('\n', text);
	}
}

static int log_transfer(struct fake_bus *bus, const char *kind, const struct i2c_msg *messages,
			size_t count, const struct outcome *outcome)
{
	char *lines = NULL;
	size_t length = 0;
	FILE *text = open_memstream(&lines, &length);
	bool logged;

	if (!text)
		return -ENOMEM;
	print_transfer(text, kind, messages, count, outcome);
	logged = fclose(text) == 0 && write(bus->log_fd, lines, length) == (ssize_t)length;
	free(lines);
	return logged ? 0 : -ENOSPC;
}

/* The chips see a transfer at the moment when it ends. */
static int finish(struct fake_bus *bus, bool stalled, const char *kind, struct i2c_msg *messages,
		  size_t count)
{
	struct fake_adapter adapter;
	struct sim_bus *chips = fake_bus_lock(bus, &adapter);
	const uint64_t now_us = fake_now_us();
	const bool failures_planned = adapter.transfers_to_fail > 0;
	const bool loses = adapter.arbitrations_to_lose > 0;
	struct outcome outcome = {.time_us = now_us - adapter.created_us};
	int logged;
	int saved;

	if (failures_planned)
		outcome.error = injected_failure(&adapter);
	if (loses) {
		adapter.arbitrations_to_lose--;
		outcome.error = -EAGAIN;
	}
	if (messages[0].addr < FAKE_ADDRESSES && adapter.hung[messages[0].addr])
		outcome.error = -EREMOTEIO;
	if (stalled)
		outcome.error = -ETIMEDOUT;
	while (!outcome.error && outcome.messages_done < count) {
		outcome.error = deliver(chips, &messages[outcome.messages_done], now_us);
		if (!outcome.error)
			outcome.messages_done++;
	}

	logged = log_transfer(bus, kind, messages, count, &outcome);
	saved = fake_bus_unlock(bus, failures_planned || loses ? &adapter : NULL);
	if (outcome.error)
		return outcome.error;
	return logged < 0 ? logged : saved;
}

static int carry(struct fake_bus *bus, uint32_t function, const char *kind,
		 struct i2c_msg *messages, size_t count)
{
	struct fake_adapter adapter;
	int result = -EOPNOTSUPP;

	while (flock(bus->wire_fd, LOCK_EX) < 0)
		if (errno != EINTR)
			return -errno;

	adapter = fake_bus_adapter(bus);
	if (adapter.functions & function) {
		occupy_wire(duration_us(&adapter, messages, count));
		result = finish(bus, adapter.stall_ms > 0, kind, messages, count);
	}
	flock(bus->wire_fd, LOCK_UN);
	return result;
}

static bool has_chip(struct fake_bus *bus, uint16_t address)
{
	struct fake_adapter adapter;
	const bool found = sim_part(fake_bus_lock(bus, &adapter), (uint8_t)address) != NULL;

	fake_bus_unlock(bus, NULL);
	return found;
}

static void connect_channel(struct fake_bus *parent, uint32_t channel)
{
	struct fake_adapter adapter;

	fake_bus_lock(parent, &adapter);
	adapter.connected_channel = channel;
	fake_bus_unlock(parent, &adapter);
}

static bool is_beyond(uint32_t kind, const struct i2c_msg *messages, size_t count)
{
	if (kind == FAKE_CP2112)
		return !is_read(messages) && messages[0].len > CP2112_MAX_MESSAGE;
	return kind == FAKE_PI5 && messages[0].addr != messages[count - 1].addr;
}

static int no_answer_error(uint32_t kind)
{
	if (kind == FAKE_CP2112)
		return -ETIMEDOUT;
	return kind == FAKE_MCP2221 ? -ENXIO : -EREMOTEIO;
}

int fake_transfer(struct fake_bus *bus, uint32_t function, const char *kind,
		  struct i2c_msg *messages, size_t count)
{
	/* For the benchmark: what a program costs without the models and the log. */
	if (bus->discards_writes && count == 1 && !is_read(messages))
		return 0;

	const struct fake_adapter adapter = fake_bus_adapter(bus);
	const uint32_t joined = adapter.parent ? adapter.parent : adapter.connected_channel;
	struct fake_bus other;

	if (is_beyond(adapter.kind, messages, count))
		return -EOPNOTSUPP;

	const bool has_other = joined && fake_bus_open(joined, false, &other) == 0;

	if (has_other && adapter.parent)
		connect_channel(&other, bus->number);

	const int result = carry(has_other && !has_chip(bus, messages[0].addr) ? &other : bus,
				 function, kind, messages, count);

	if (has_other)
		fake_bus_close(&other);
	return result == -EREMOTEIO ? no_answer_error(adapter.kind) : result;
}
