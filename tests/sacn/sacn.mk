# What the tests of `ledctl sacn` need beyond the usual. Included by the Makefile.

SACN_PEER := $(BUILD)/tests/sacn-peer
# Debian's Node.js would displace one from elsewhere.
SACN_PACKAGES := $(if $(shell command -v node),,nodejs) $(if $(shell command -v npm),,npm)
ALL_PACKAGES += $(SACN_PACKAGES)

# A sender that we did not write.
test: $(SACN_PEER)/installed
$(SACN_PEER)/installed: tests/sacn/package.json tests/sacn/package-lock.json
	@scripts/need-packages $(SACN_PACKAGES)
	@echo "Installing the npm package sacn in $(@D)"
	@mkdir -p $(@D)
	@cp $^ $(@D)
	@cd $(@D) && npm ci --ignore-scripts --no-audit --no-fund --no-update-notifier --loglevel=error
	@touch $@
