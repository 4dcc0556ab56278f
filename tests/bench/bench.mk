# `make bench`; see docs/performance.md. Included by the Makefile.

BENCH_PACKAGES := $(BUILD_PACKAGES) i2c-tools python3 python3-smbus2
BENCH_PROGRAMS := $(addprefix $(BUILD)/tests/,fake-i2c libfake-i2c.so timer-loop libcount-allocations.so)

.PHONY: bench
bench:
	@for package in $(BENCH_PACKAGES); do dpkg -s $$package >/dev/null 2>&1 || \
		{ echo "The benchmark needs: sudo apt-get install $(BENCH_PACKAGES)"; exit 1; }; done
	@$(MAKE) --no-print-directory -s -j"$$(nproc)" all $(BENCH_PROGRAMS)
	@BUILD=$(BUILD) python3 -B tests/bench/bench.py $(PARTS)

$(BUILD)/tests/timer-loop: $(BUILD)/obj/tests/bench/timer_loop.o
	@mkdir -p $(@D)
	$(LINK) -o $@ $^ -li2c

$(BUILD)/tests/libcount-allocations.so: $(BUILD)/obj/tests/bench/count_allocations.o
	@mkdir -p $(@D)
	$(LINK) -shared -o $@ $^
