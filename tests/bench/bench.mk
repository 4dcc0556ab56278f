# `make bench` and `make soak`; see docs/performance.md and CONTRIBUTING.md.
# Included by the Makefile.

BENCH_PACKAGES := $(BUILD_PACKAGES) i2c-tools python3 python3-smbus2
BENCH_PROGRAMS := $(addprefix $(BUILD)/tests/,fake-i2c fake-input libfake-i2c.so timer-loop \
	bare-frames libcount-allocations.so)

SOAK_SECONDS ?= 600

.PHONY: bench soak
bench:
	@scripts/need-packages --check $(BENCH_PACKAGES)
	@$(MAKE) $(QUIETLY) -j"$$(nproc)" all $(BENCH_PROGRAMS)
	@BUILD=$(BUILD) python3 -B tests/bench/bench.py $(PARTS)

soak:
	@scripts/need-packages --check $(BUILD_PACKAGES) python3
	@$(MAKE) $(QUIETLY) -j"$$(nproc)" all $(BENCH_PROGRAMS)
	@BUILD=$(BUILD) python3 -B tests/bench/soak.py $(SOAK_SECONDS)

$(BUILD)/tests/timer-loop: $(BUILD)/obj/tests/bench/timer_loop.o
	@mkdir -p $(@D)
	$(LINK_TEST) -li2c

$(BUILD)/tests/bare-frames: $(BUILD)/obj/tests/bench/bare_frames.o
	@mkdir -p $(@D)
	$(LINK_TEST) -li2c -pthread

$(BUILD)/tests/libcount-allocations.so: $(BUILD)/obj/tests/bench/count_allocations.o
	@mkdir -p $(@D)
	$(LINK_TEST) -shared
