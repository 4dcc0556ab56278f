# `make test-trixie`; see docs/installing.md. Included by the Makefile.

TRIXIE_PACKAGES := debian-archive-keyring mmdebstrap
ALL_PACKAGES += $(TRIXIE_PACKAGES)

# With /dev/null as its target, mmdebstrap deletes the root once the hooks have run.
.PHONY: test-trixie
test-trixie:
	@scripts/need-packages $(TRIXIE_PACKAGES)
	@rm -rf $(BUILD)/trixie
	@mkdir -p $(BUILD)/trixie
	@tar -cf $(BUILD)/trixie/sources.tar --transform='s|^|chipctl/|S' $(DEB_SOURCES)
	@scripts/debian-root --release trixie /dev/null --variant=apt --include=make \
		--customize-hook='tar-in $(BUILD)/trixie/sources.tar /root' \
		--customize-hook='chroot "$$1" /root/chipctl/tests/trixie/build-packages' \
		--customize-hook='sync-out /root/chipctl/build/deb $(BUILD)/trixie'
	@ls $(BUILD)/trixie/*.deb
