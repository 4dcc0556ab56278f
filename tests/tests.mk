# The test programs. Included by the Makefile.

TEST_WARNINGS := -Wall -Wextra $(WERROR)
SIM_OBJECTS := $(call objects,src/lib/sim/% tests/rig/sim_%)
FAKE_OBJECTS := $(call objects,tests/rig/fake_shared%) $(SIM_OBJECTS)
FIXTURE_OBJECTS := $(call objects,tests/rig/fixture% tests/rig/sim_% tests/rig/scratch.c)
WORLD_OBJECTS := $(call objects,tests/rig/world% tests/rig/sim_% tests/rig/scratch.c)

tests_named = $(foreach test,$(2),$(if $(filter $(1),$(notdir $(test))),$(test)))
UNIT_TESTS := $(call tests_named,test_%,$(patsubst %.c,$(BUILD)/%,$(filter tests/unit/%,$(SOURCES))))
SIM_TESTS := $(filter $(BUILD)/tests/unit/lib/sim/%,$(UNIT_TESTS))
WORLD_TESTS := $(call tests_named,test_world_%,$(UNIT_TESTS))

# Links a rule's prerequisites, with the archives after what uses them.
LINK_TEST = $(call announce,LD,$@)$(LINK) -o $@ $(filter %.o,$^) \
	$(filter-out $(COMMON),$(filter %.a,$^)) $(filter $(COMMON),$^)

.PHONY: test-programs
test-programs: $(UNIT_TESTS) $(addprefix $(BUILD)/tests/,fake-i2c fake-input libfake-i2c.so)

$(BUILD)/obj/tests/%.o: tests/%.c Makefile
	@mkdir -p $(@D)
	$(call announce,CC,$<)$(COMPILE) -Itests $(TEST_WARNINGS) -c -o $@ $<

$(BUILD)/tests/libfake-i2c.so: $(call objects,tests/rig/fake_preload%) $(FAKE_OBJECTS) $(COMMON)
	@mkdir -p $(@D)
	$(LINK_TEST) -shared -ldl -lm -pthread

$(BUILD)/tests/fake-i2c: $(call objects,tests/rig/fake_tool%) $(FAKE_OBJECTS) $(COMMON)
	@mkdir -p $(@D)
	$(LINK_TEST) -lm

$(BUILD)/tests/fake-input: $(BUILD)/obj/tests/rig/fake_input.o
	@mkdir -p $(@D)
	$(LINK_TEST) -levdev

$(UNIT_TESTS): $(BUILD)/%: $(BUILD)/obj/%.o $(COMMON)
	@mkdir -p $(@D)
	$(LINK_TEST) $(WRAPS) -lcmocka $(COMMON_LIBS) $(LIBRARY_LIBS) -lsystemd

# The models' own tests see nothing of the drivers.
$(SIM_TESTS): $(SIM_OBJECTS)
$(filter-out $(SIM_TESTS) $(WORLD_TESTS),$(UNIT_TESTS)): $(FIXTURE_OBJECTS) $(LIBRARY_OBJECTS)

# The world tests run both programs' code, with simulated buses, time and signals.
$(WORLD_TESTS): $(WORLD_OBJECTS) $(LIBRARY_OBJECTS) $(BUILD)/ledctl.a $(BUILD)/ledd.a
$(WORLD_TESTS): WRAPS := -Wl,--wrap=i2cdev_open,--wrap=bus_lock \
	-Wl,--wrap=clock_gettime,--wrap=__clock_gettime64,--wrap=log_line \
	-Wl,--wrap=pthread_create,--wrap=pthread_tryjoin_np,--wrap=fsync \
	-Wl,--wrap=signals_catch,--wrap=signals_wait,--wrap=signals_caught
$(BUILD)/tests/unit/cli/test_world_held: WRAPS += -Wl,--wrap=chipctl_is_wanted

# A program's tests can call all of it but its main.c. Without broker.c, they need no libmosquitto.
$(foreach program,$(ALL_PROGRAMS),$(eval \
	$(BUILD)/$(program).a: $(filter-out %/main.o %/broker.o,$(call objects_of,$(program)))))
$(foreach program,$(ALL_PROGRAMS),$(eval \
	$(filter $(BUILD)/tests/unit/$(call folder_of,$(program))/%,$(UNIT_TESTS)): $(BUILD)/$(program).a))

# The scenarios that keep ledd's threads busy.
THREAD_SCENARIOS ?= frames healing health monitor offload scenes_budget scenes_reload service \
	socket wire

.PHONY: test-threads
test-threads:
	@scripts/need-packages $(TEST_PACKAGES)
	@$(MAKE) $(QUIETLY) -j"$$(nproc)" BUILD=$(BUILD)/threads SANITIZE=thread \
		CFLAGS='-O1 -g' all $(addprefix $(BUILD)/threads/tests/,fake-i2c libfake-i2c.so)
	@tests/run $(BUILD)/threads $(THREAD_SCENARIOS:%=tests/scenarios/%.bats)
