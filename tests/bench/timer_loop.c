/* The least that can tick: a timerfd at 60 Hz, and a write to the chip at 2:0x34 for each tick. */
#include <fcntl.h>
#include <i2c/smbus.h>
#include <linux/i2c-dev.h>
#include <stdint.h>
#include <sys/ioctl.h>
#include <sys/timerfd.h>
#include <unistd.h>

int main(void)
{
	const struct itimerspec period = {{0, 16666667}, {0, 16666667}};
	const int timer = timerfd_create(CLOCK_MONOTONIC, 0);
	const int bus = open("/dev/i2c-2", O_RDWR);
	uint64_t ticks = 0;

	if (ioctl(bus, I2C_SLAVE, 0x34) < 0 || timerfd_settime(timer, 0, &period, NULL) < 0)
		return 1;
	while (read(timer, &ticks, sizeof(ticks)) > 0)
		i2c_smbus_write_byte_data(bus, 0x49, 0);
	return 1;
}
