# The test programs. Included by the Makefile.

TEST_WARNINGS := -Wall -Wextra $(WERROR)
FAKE_SHARED := $(call objects,tests/rig/fake_shared*.c) $(SIM)
FIXTURE := $(call objects,tests/rig/fixture*.c tests/rig/scratch.c)
WORLD := $(call objects,tests/rig/world*.c tests/rig/scratch.c)
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(shell find tests/unit -name 'test_*.c'))

.PHONY: test-programs
test-programs: $(UNIT_TESTS) $(BUILD)/tests/fake-i2c $(BUILD)/tests/libfake-i2c.so

$(BUILD)/obj/tests/%.o: tests/%.c Makefile
	@mkdir -p $(@D)
	$(COMPILE) -Itests $(TEST_WARNINGS) -c -o $@ $<

$(BUILD)/tests/libfake-i2c.so: $(call objects,tests/rig/fake_preload*.c) $(FAKE_SHARED)
	@mkdir -p $(@D)
	$(LINK) -shared -o $@ $^ -ldl -lm -pthread

$(BUILD)/tests/fake-i2c: $(call objects,tests/rig/fake_tool*.c) $(FAKE_SHARED)
	@mkdir -p $(@D)
	$(LINK) -o $@ $^ -lm

# The models' own tests see nothing of the drivers.
$(BUILD)/tests/unit/lib/sim/%: $(BUILD)/obj/tests/unit/lib/sim/%.o $(SIM)
	@mkdir -p $(@D)
	$(LINK) -o $@ $^ -lcmocka -lm

# These have ledd's work on simulated buses, in the place of /dev/i2c-N.
WORLD_TESTS := $(foreach test,$(UNIT_TESTS),$(if $(findstring /test_world_,$(test)),$(test)))
$(WORLD_TESTS): $(BUILD)/%: $(BUILD)/obj/%.o $(WORLD) $(SHOW) $(LIBRARY) $(UTIL)
	@mkdir -p $(@D)
	$(LINK) -Wl,--wrap=i2cdev_open,--wrap=bus_lock -o $@ $^ -lcmocka $(SHOW_LIBS) $(LIBRARY_LIBS)

$(BUILD)/tests/unit/%: $(BUILD)/obj/tests/unit/%.o $(FIXTURE) $(ASP) $(SHOW) $(LIBRARY) $(UTIL)
	@mkdir -p $(@D)
	$(LINK) -o $@ $^ -lcmocka $(SHOW_LIBS) $(LIBRARY_LIBS)

# The scenarios that keep ledd's threads busy.
THREAD_SCENARIOS ?= frames healing health offload scenes_budget scenes_reload service socket wire

.PHONY: test-threads
test-threads:
	@scripts/need-packages $(TEST_PACKAGES)
	@$(MAKE) --no-print-directory -s -j"$$(nproc)" BUILD=$(BUILD)/threads SANITIZE=thread \
		CFLAGS='-O1 -g' all $(addprefix $(BUILD)/threads/tests/,fake-i2c libfake-i2c.so)
	@BUILD=$(abspath $(BUILD))/threads bats --tap --print-output-on-failure \
		$(THREAD_SCENARIOS:%=tests/scenarios/%.bats)
