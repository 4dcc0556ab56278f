# `make test-system`; see docs/installing.md. Included by the Makefile.

SYSTEM_PACKAGES := $(DEB_PACKAGES) acpica-tools cpio debian-archive-keyring e2fsprogs fakeroot \
	kmod lintian mmdebstrap qemu-system-x86
ALL_PACKAGES += $(SYSTEM_PACKAGES)

.PHONY: test-system
test-system:
	@scripts/need-packages --check $(SYSTEM_PACKAGES)
	@$(MAKE) $(QUIETLY) -j2 deb $(BUILD)/system/debian.tar $(BUILD)/system/trixie.tar
	@tests/system/run $(BUILD)

$(BUILD)/system/debian.tar: tests/system/fetch-debian
	tests/system/fetch-debian $(@D)
$(BUILD)/system/trixie.tar: tests/system/fetch-debian
	tests/system/fetch-debian $(@D) trixie
