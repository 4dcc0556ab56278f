# `make test-arm`; see docs/installing.md. Included by the Makefile.

ARM_PACKAGES := $(TEST_PACKAGES) mmdebstrap qemu-user gcc-aarch64-linux-gnu gcc-arm-linux-gnueabihf
ALL_PACKAGES += $(ARM_PACKAGES)
ARM_TARGETS := test-arm64 test-armhf
TRIPLET_arm64 := aarch64-linux-gnu
TRIPLET_armhf := arm-linux-gnueabihf

.PHONY: test-arm arm-needs $(ARM_TARGETS)
test-arm:
	@$(MAKE) $(QUIETLY) -j2 -k --output-sync=target $(ARM_TARGETS)

arm-needs:
	@scripts/need-packages --check $(ARM_PACKAGES)

$(ARM_TARGETS): test-%: $(BUILD)/%/sysroot/complete | arm-needs
	@$(MAKE) $(QUIETLY) all test-programs BUILD=$(BUILD)/$* CFLAGS=-O2 \
		AR=$(TRIPLET_$*)-ar CC='$(TRIPLET_$*)-gcc --sysroot=$(abspath $(<D))'
	@tests/arm/run $(BUILD)/$* $(TRIPLET_$*)

# Links to absolute paths would lead out of the sysroot.
$(BUILD)/%/sysroot/complete: tests/arm/arm.mk | arm-needs
	rm -rf $(@D)
	mkdir -p $(@D)
	scripts/debian-root $(@D).tar --variant=extract --architectures=$* \
		--include='$(filter lib%,$(TEST_PACKAGES)) i2c-tools'
	tar -xf $(@D).tar -C $(@D) --exclude=./dev --transform='flags=s;s|^/|$(abspath $(@D))/|'
	rm $(@D).tar
	touch $@
