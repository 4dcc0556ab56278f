/* A real bus: /dev/i2c-N through libi2c. */
#include <fcntl.h>
#include <i2c/smbus.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "lib/bus/bus.h"

static int outcome(int32_t result)
{
	return result < 0 ? system_failure(-result) : 0;
}

static int write_long(const struct bus *bus, uint8_t reg, const uint8_t *data, size_t length)
{
	uint8_t bytes[1 + BUS_MAX_WRITE] = {reg};
	struct i2c_msg message = {
		.addr = bus->address, .len = (uint16_t)(1 + length), .buf = bytes};
	struct i2c_rdwr_ioctl_data transfer = {.msgs = &message, .nmsgs = 1};

	memcpy(bytes + 1, data, length);
	return ioctl(bus->fd, I2C_RDWR, &transfer) < 0 ? system_failure(errno) : 0;
}

static int i2cdev_write(struct bus *bus, uint8_t reg, const uint8_t *data, size_t length)
{
	if (length > bus->max_write)
		return -EMSGSIZE;
	/* libi2c would cut a longer block without a word. */
	if (length > I2C_SMBUS_BLOCK_MAX)
		return write_long(bus, reg, data, length);
	/* Not i2c_smbus_write_block_data(): the chips would store its count byte. */
	if (bus->functions & I2C_FUNC_SMBUS_WRITE_I2C_BLOCK)
		return outcome(i2c_smbus_write_i2c_block_data(bus->fd, reg, (uint8_t)length, data));
	/* An SMBus word goes low byte first. */
	if (length == 2)
		return outcome(i2c_smbus_write_word_data(bus->fd, reg,
							 (uint16_t)(data[0] | data[1] << 8)));
	return outcome(i2c_smbus_write_byte_data(bus->fd, reg, data[0]));
}

static int i2cdev_read(struct bus *bus, uint8_t reg, uint8_t *data, size_t length)
{
	int32_t result = 0;

	if (length > bus->max_read)
		return -EMSGSIZE;
	if (bus->functions & I2C_FUNC_SMBUS_READ_I2C_BLOCK) {
		result = i2c_smbus_read_i2c_block_data(bus->fd, reg, (uint8_t)length, data);
		return result >= 0 && (size_t)result != length ? -EPROTO : outcome(result);
	}
	result = length == 2 ? i2c_smbus_read_word_data(bus->fd, reg)
			     : i2c_smbus_read_byte_data(bus->fd, reg);
	for (size_t i = 0; result >= 0 && i < length; i++)
		data[i] = (uint8_t)(result >> (8 * i));
	return outcome(result);
}

static int i2cdev_probe(struct bus *bus)
{
	if (!(bus->functions & I2C_FUNC_SMBUS_QUICK))
		return -EOPNOTSUPP;
	return outcome(i2c_smbus_write_quick(bus->fd, I2C_SMBUS_WRITE));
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
}

static const struct bus_transport i2cdev_transport = {
	.write = i2cdev_write,
	.read = i2cdev_read,
	.probe = i2cdev_probe,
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
	error_set(error, "cannot open %s: %s", path, strerror(code));
	return system_failure(code);
}

static size_t longest(unsigned long functions, unsigned long block, unsigned long word)
{
	if (functions & block)
		return I2C_SMBUS_BLOCK_MAX;
	return functions & word ? 2 : 1;
}

int i2cdev_open(struct bus *bus, const struct bus_place *place, struct error *error)
{
	const int fd = open(place->path, O_RDWR | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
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
	if ((functions & I2C_FUNC_I2C) && bus->max_write == I2C_SMBUS_BLOCK_MAX)
		bus->max_write = BUS_MAX_WRITE;
	return 0;
}
