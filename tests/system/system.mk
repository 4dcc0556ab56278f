# `make test-system`; see docs/installing.md. Included by the Makefile.

SYSTEM_PACKAGES := $(DEB_PACKAGES) acpica-tools cpio debian-archive-keyring e2fsprogs fakeroot \
	kmod lintian mmdebstrap qemu-system-x86
ALL_PACKAGES += $(SYSTEM_PACKAGES)

.PHONY: test-system
test-system:
	@scripts/need-packages --check $(SYSTEM_PACKAGES)
	@$(MAKE) $(QUIETLY) -j2 deb $(addprefix $(BUILD)/system/,debian.tar trixie.tar fake-input)
	@tests/system/run $(BUILD)

$(BUILD)/system/debian.tar: tests/system/fetch-debian
	tests/system/fetch-debian $(@D)
$(BUILD)/system/trixie.tar: tests/system/fetch-debian
	tests/system/fetch-debian $(@D) trixie
# Not the tests' own build of it, which may need a sanitizer's library.
$(BUILD)/system/fake-input: tests/rig/fake_input.c tests/rig/fake_input.h
	@mkdir -p $(@D)
	$(call announce,CC,$<)$(CC) $(OWN_CPPFLAGS) -Itests -o $@ $< -levdev
