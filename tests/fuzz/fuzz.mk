# `make fuzz [FUZZ_SECONDS=600] [FUZZ_TARGETS='ini asp']`. Included by the Makefile.

FUZZ_SECONDS ?= 20
FUZZ_TARGETS ?= $(patsubst tests/fuzz/fuzz_%.c,%,$(wildcard tests/fuzz/fuzz_*.c))
FUZZ_PACKAGES := $(BUILD_PACKAGES) libcmocka-dev clang libclang-rt-dev llvm
ALL_PACKAGES += $(FUZZ_PACKAGES)
FUZZ_BUILD := $(BUILD)/fuzz
# Tracing each comparison takes most of the time, and the dictionary does its job.
FUZZ_CFLAGS := -O1 -g -fno-sanitize-coverage=trace-cmp

.PHONY: fuzz fuzz-programs
fuzz: fuzz-programs
	@tests/fuzz/run $(FUZZ_BUILD) $(FUZZ_SECONDS) $(FUZZ_TARGETS)

fuzz-programs:
	@scripts/need-packages --check $(FUZZ_PACKAGES)
	@for target in $(FUZZ_TARGETS); do [ -e tests/fuzz/fuzz_$$target.c ] || \
		{ echo "There is no fuzz target '$$target'; see tests/fuzz."; exit 1; }; done
	@$(MAKE) $(QUIETLY) -j"$$(nproc)" BUILD=$(FUZZ_BUILD) CC=clang \
		CFLAGS='$(FUZZ_CFLAGS)' SANITIZE=fuzzer-no-link,address,undefined \
		$(FUZZ_BUILD)/words.dict $(FUZZ_TARGETS:%=$(FUZZ_BUILD)/fuzz-%)

$(BUILD)/fuzz-%: $(BUILD)/obj/tests/fuzz/fuzz_%.o $(call objects,tests/fuzz/check%) \
		$(call objects,tests/rig/fixture.c tests/rig/sim_%) $(LIBRARY_OBJECTS) \
		$(BUILD)/ledctl.a $(COMMON)
	$(LINK_TEST) -fsanitize=fuzzer -lcmocka $(COMMON_LIBS) $(LIBRARY_LIBS)
$(BUILD)/fuzz-mqtt: $(BUILD)/ledd-mqtt.a

# The parsers' keywords are the one-word strings of their sources, so the list cannot go stale.
$(BUILD)/words.dict: $(filter-out %/color_names.c src/lib/sim/%,$(filter src/% daemon/mqtt/%,$(SOURCES)))
	@mkdir -p $(@D)
	$(call announce,GEN,$@)grep -ohE '"[-.%[:alnum:]]+"' $^ | sort -u >$@
