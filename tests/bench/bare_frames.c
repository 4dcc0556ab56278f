/* The least that can animate 16 AW21036s: a thread for each bus, with a frame that never changes.
 */
#include <fcntl.h>
#include <i2c/smbus.h>
#include <linux/i2c-dev.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/timerfd.h>
#include <unistd.h>

#define CHIPS_ON_A_BUS 4

static void *animate(void *path)
{
	static const uint8_t levels[36] = {1};
	const struct itimerspec period = {{0, 16666667}, {0, 16666667}};
	const int timer = timerfd_create(CLOCK_MONOTONIC, 0);
	int chips[CHIPS_ON_A_BUS];
	uint64_t ticks = 0;

	for (int i = 0; i < CHIPS_ON_A_BUS; i++) {
		chips[i] = open(path, O_RDWR);
		if (ioctl(chips[i], I2C_SLAVE, 0x34 + i) < 0)
			_exit(1);
	}
	timerfd_settime(timer, 0, &period, NULL);
	while (read(timer, &ticks, sizeof(ticks)) > 0) {
		for (int i = 0; i < CHIPS_ON_A_BUS; i++) {
			i2c_smbus_write_i2c_block_data(chips[i], 0x01, 32, levels);
			i2c_smbus_write_i2c_block_data(chips[i], 0x21, 4, levels + 32);
			i2c_smbus_write_byte_data(chips[i], 0x49, 0);
		}
	}
	_exit(1);
}

int main(void)
{
	static char *const paths[] = {"/dev/i2c-1", "/dev/i2c-2", "/dev/i2c-3", "/dev/i2c-4"};
	pthread_t thread;

	for (int i = 1; i < 4; i++)
		pthread_create(&thread, NULL, animate, paths[i]);
	animate(paths[0]);
}
