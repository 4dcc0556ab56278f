VERSION := 0.3.0
SONAME := libchipctl.so.1

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
SBINDIR ?= $(PREFIX)/sbin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
MANDIR ?= $(DATADIR)/man
DOCDIR ?= $(DATADIR)/doc/chipctl
UNITDIR ?= $(PREFIX)/lib/systemd/system
SYSUSERSDIR ?= $(PREFIX)/lib/sysusers.d
TMPFILESDIR ?= $(PREFIX)/lib/tmpfiles.d
UDEVRULESDIR ?= $(PREFIX)/lib/udev/rules.d
PKGCONFIGDIR ?= $(LIBDIR)/pkgconfig
BASHCOMPLETIONDIR ?= $(DATADIR)/bash-completion/completions
ZSHCOMPLETIONDIR ?= $(DATADIR)/zsh/site-functions
SYSCONFDIR ?= /etc

BUILD ?= build
CFLAGS ?= -O2 -g
# CI sets these two; see .ci/run.
WERROR ?=
SANITIZE ?=

WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes \
	-Wformat=2 -Wundef -Wvla $(WERROR)
OWN_CPPFLAGS := -std=c11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -DCHIPCTL_VERSION='"$(VERSION)"' \
	-Isrc -I. -I$(BUILD)
OWN_FLAGS := $(if $(SANITIZE),-fsanitize=$(SANITIZE) -fno-sanitize-recover=all -fno-omit-frame-pointer)
COMPILE = $(CC) $(OWN_CPPFLAGS) $(CPPFLAGS) -fPIC -fvisibility=hidden -MMD -MP $(OWN_FLAGS) $(CFLAGS)
LINK = $(CC) $(OWN_FLAGS) $(CFLAGS) -Wl,--as-needed $(LDFLAGS)

# A recipe line that starts with $(call announce,CC,file) prints those two words in its own place.
# With V=1 it prints itself, and with -s nothing.
ifeq ($(V),1)
announce =
else ifneq ($(findstring s,$(firstword -$(MAKEFLAGS))),)
announce = @
else
announce = @printf '  %-7s %s\n' $(1) "$(2)";
endif
# Targets that go on to run something build it without the short lines.
QUIETLY := --no-print-directory $(if $(filter 1,$(V)),,-s)

SOURCES := $(sort $(shell find src cli daemon tests -name '*.c' ! -name '.*'))
# The objects of the sources that match the patterns. A % spans folders.
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(filter $(1),$(SOURCES)))
# Our programs link the inside of the client, which the library does not export.
CLIENT_OBJECTS := $(call objects,src/lib/client/client.c src/lib/client/address.c)
LIBRARY_OBJECTS := $(filter-out $(CLIENT_OBJECTS),$(call objects,src/lib/%))
COMMON_OBJECTS := $(filter-out $(LIBRARY_OBJECTS),$(call objects,src/% daemon/common/%))
# Each program but ledctl is named after its folder in daemon.
folder_of = $(if $(filter ledctl,$(1)),cli,daemon/$(1:ledd-%=%))
objects_of = $(call objects,$(call folder_of,$(1))/%)
# The library and each program take from this archive only the objects that they use.
COMMON := $(BUILD)/common.a
PAGES := $(patsubst man/%.scd,$(BUILD)/man/%,$(wildcard man/*.scd))

LIBRARY_LIBS := -li2c -lm
COMMON_LIBS := -linih -ljansson -lm -pthread
LIBS_ledd := -lsystemd
LIBS_ledd-monitor := -lsystemd
LIBS_ledd-input := -lsystemd -levdev
LIBS_ledd-mqtt := -lsystemd -lmosquitto

# ledd-mqtt is built if libmosquitto's header is there, unless WITH_MQTT is set to yes or no.
ifndef WITH_MQTT
WITH_MQTT := $(shell $(CC) $(CPPFLAGS) $(CFLAGS) -E -include mosquitto.h -x c /dev/null \
	>/dev/null 2>&1 && echo yes)
endif
ifneq ($(filter-out yes no,$(WITH_MQTT)),)
$(error WITH_MQTT is yes or no, not '$(WITH_MQTT)')
endif
ALL_PROGRAMS := ledctl ledd ledd-monitor ledd-input ledd-mqtt
LEFT_OUT := $(if $(filter yes,$(WITH_MQTT)),,ledd-mqtt)
PROGRAMS := $(filter-out $(LEFT_OUT),$(ALL_PROGRAMS))

BUILD_PACKAGES := gcc libc6-dev libi2c-dev libsystemd-dev libinih-dev libjansson-dev \
	libevdev-dev
TEST_PACKAGES := $(BUILD_PACKAGES) libcmocka-dev bats i2c-tools socat jq scdoc systemd binutils \
	g++ git iproute2 pkgconf python3 zsh libmosquitto-dev mosquitto openssl
# The same by what they provide, for `make check` on any distribution.
CHECK_COMMANDS := bats c++ git i2cget jq nm objdump pkg-config prlimit python3 scdoc script socat \
	systemd-analyze systemd-socket-activate zsh
CHECK_HEADERS := cmocka.h i2c/smbus.h ini.h jansson.h libevdev-1.0/libevdev/libevdev.h \
	systemd/sd-daemon.h
# The package with systemd's pkg-config file, by the same rule as in debian/control.
SYSTEMD_PC_PACKAGE := $(shell dpkg-query -W -f '$${Version}\n' libsystemd0 2>/dev/null | \
	awk '$$1 + 0 >= 253 { apart = 1 } END { print apart ? "systemd-dev" : "systemd" }')
DEB_PACKAGES := $(BUILD_PACKAGES) libmosquitto-dev build-essential debhelper pkgconf scdoc \
	$(SYSTEMD_PC_PACKAGE)
LINT_PACKAGES := $(BUILD_PACKAGES) libcmocka-dev clang-format clang-tidy flake8 mypy shellcheck \
	binutils python3 libmosquitto-dev
# The test folders add theirs.
ALL_PACKAGES := $(TEST_PACKAGES) $(DEB_PACKAGES) $(LINT_PACKAGES)

.PHONY: all pages demo test check lint list-packages install uninstall deb clean
.DELETE_ON_ERROR:
.SECONDARY:

all: $(PROGRAMS:%=$(BUILD)/%) $(BUILD)/libchipctl.so
ifeq ($(WITH_MQTT),)
	$(call announce,SKIP,ledd-mqtt: it needs libmosquitto-dev)
endif
pages: $(PAGES)

$(BUILD)/obj/%.o: %.c Makefile | $(BUILD)/shipped-scenes.inc $(BUILD)/key-names.inc
	@mkdir -p $(@D)
	$(call announce,CC,$<)$(COMPILE) $(WARNINGS) -c -o $@ $<

$(BUILD)/shipped-scenes.inc: conf/shipped-scenes.ini
	@mkdir -p $(@D)
	$(call announce,GEN,$@)sed -e 's/^;.*//' -e 's/.*/"&\\n"/' $< >$@

# The kernel's names of keys, so that ledctl can check them without loading libevdev.
$(BUILD)/key-names.inc: Makefile
	@mkdir -p $(@D)
	$(call announce,GEN,$@)$(CC) $(CPPFLAGS) $(CFLAGS) -E -dM -include linux/input-event-codes.h -x c /dev/null | \
		sed -nE 's/^#define ((KEY|BTN)_\w+) .*/{"\1", \1},/p' | LC_ALL=C sort | grep . >$@

$(BUILD)/libchipctl.sym: src/lib/libchipctl.sym.in Makefile
	@mkdir -p $(@D)
	$(call announce,GEN,$@)$(FILL_IN) $< >$@

# Deleting a source makes no file newer, so the archives also depend on a list of the sources.
SOURCE_LIST := $(BUILD)/sources.list
ifneq ($(SOURCES),$(shell cat $(SOURCE_LIST) 2>/dev/null))
.PHONY: $(SOURCE_LIST)
endif
$(SOURCE_LIST):
	@mkdir -p $(@D)
	@echo $(SOURCES) >$@

# Appended to a new archive, since `ar r` replaces a member of the same base name.
$(BUILD)/%.a: $(SOURCE_LIST)
	@rm -f $@
	$(call announce,AR,$@)$(AR) qcs $@ $(filter %.o,$^)
$(COMMON): $(COMMON_OBJECTS)

$(BUILD)/$(SONAME): $(LIBRARY_OBJECTS) $(COMMON) $(BUILD)/libchipctl.sym
	$(call announce,LD,$@)$(LINK) -shared -o $@ $(LIBRARY_OBJECTS) $(COMMON) $(LIBRARY_LIBS) \
		-Wl,-soname,$(SONAME),--version-script=$(BUILD)/libchipctl.sym,--no-undefined \
		-Wl,-Bsymbolic-functions

$(BUILD)/libchipctl.so: $(BUILD)/$(SONAME)
	$(call announce,LN,$@)ln -sf $(SONAME) $@

# The programs in $(BUILD) find the library beside them. Installed ones are linked anew, to look
# in LIBDIR unless the system looks there by itself.
link_program = $(LINK) $(call objects_of,$(1)) $(COMMON) $(BUILD)/$(SONAME) $(COMMON_LIBS) $(LIBS_$(1))
INSTALLED_RPATH = $(if $(filter /usr/lib /usr/lib/% /lib /lib/%,$(LIBDIR)),,-Wl,-rpath -Wl,$(LIBDIR))

$(foreach program,$(ALL_PROGRAMS),$(eval $(BUILD)/$(program): $(call objects_of,$(program))))
$(ALL_PROGRAMS:%=$(BUILD)/%): $(COMMON) $(BUILD)/$(SONAME)
	$(call announce,LD,$@)$(call link_program,$(@F)) -o $@ -Wl,-rpath,'$$ORIGIN'

# groff switches hyphenation back on after scdoc's own request, and then breaks keys and paths.
NO_HYPHENS := -e '/^\.TH /a .nh'
$(BUILD)/man/%: man/%.scd
	@mkdir -p $(@D)
	$(call announce,SCDOC,$<)scdoc <$< >$@ && sed -i $(NO_HYPHENS) $@

demo:
	@scripts/need-packages $(BUILD_PACKAGES)
	@$(MAKE) $(QUIETLY) -j"$$(nproc)" all
	@scripts/demo $(BUILD)

test:
	@scripts/need-packages $(TEST_PACKAGES)
	@$(MAKE) $(QUIETLY) -j"$$(nproc)" all pages test-programs
	@tests/run $(BUILD) $(TEST_FILES)

# For packagers: installs nothing, and needs neither root nor a network.
check:
	@CC='$(CC) $(CPPFLAGS) $(CFLAGS)' scripts/need-tools $(CHECK_COMMANDS) $(CHECK_HEADERS)
	@$(MAKE) $(QUIETLY) all pages test-programs
	@tests/run $(BUILD)

lint:
	@scripts/need-packages --check $(LINT_PACKAGES)
	@$(MAKE) $(QUIETLY) -j"$$(nproc)" $(call objects,src/% cli/% daemon/%)
	@scripts/lint $(BUILD)

include tests/tests.mk $(wildcard tests/*/*.mk)

list-packages:
	@echo $(sort $(ALL_PACKAGES))

# What is installed from the source tree, as SOURCE:DESTINATION. A source.in is a template.
into = $(foreach file,$(wildcard $(1)),$(file):$(2)/$(notdir $(file:.in=)))
OWN_DATADIR = $(DATADIR)/chipctl
DATA = src/chipctl.h:$(INCLUDEDIR)/chipctl.h \
	CHANGELOG.md:$(DOCDIR)/CHANGELOG.md \
	conf/chipctl.pc.in:$(PKGCONFIGDIR)/chipctl.pc \
	conf/completion/ledctl.bash:$(BASHCOMPLETIONDIR)/ledctl \
	conf/completion/_ledctl:$(ZSHCOMPLETIONDIR)/_ledctl \
	conf/shipped-scenes.ini:$(OWN_DATADIR)/shipped-scenes.ini \
	systemd/chipctl.sysusers:$(SYSUSERSDIR)/chipctl.conf \
	systemd/chipctl.tmpfiles:$(TMPFILESDIR)/chipctl.conf \
	systemd/chipctl.rules:$(UDEVRULESDIR)/60-chipctl.rules \
	$(call into,systemd/*.service.in systemd/*.socket,$(UNITDIR)) \
	$(call into,conf/examples/*.* systemd/examples/*,$(OWN_DATADIR)/examples)
MANUAL = $(foreach page,$(notdir $(PAGES)),man/$(page).scd:$(MANDIR)/man$(subst .,,$(suffix $(page)))/$(page))
INSTALLED = $(filter-out $(foreach program,$(LEFT_OUT),man/$(program)% systemd/$(program)%), \
	$(DATA) $(if $(shell command -v scdoc),$(MANUAL)))
FILL_IN = sed $(foreach name,VERSION PREFIX BINDIR SBINDIR LIBDIR INCLUDEDIR SYSCONFDIR,-e 's|@$(name)@|$($(name))|g')
CONFIG_FOLDER = $(DESTDIR)$(SYSCONFDIR)/ledd
installed_program = $(DESTDIR)$(if $(filter ledctl,$(1)),$(BINDIR),$(SBINDIR))/$(1)
define install_program
$(call announce,LD,$(installed_program))$(link_program) -o "$(installed_program)" $(INSTALLED_RPATH)
chmod 755 "$(installed_program)"

endef

# After `make`, this writes nothing in $(BUILD), so that sudo leaves no files of root's there.
install: all
	install -d "$(DESTDIR)$(BINDIR)" "$(DESTDIR)$(SBINDIR)" "$(DESTDIR)$(LIBDIR)"
	install -m 644 $(BUILD)/$(SONAME) "$(DESTDIR)$(LIBDIR)/$(SONAME)"
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/libchipctl.so"
	$(foreach program,$(PROGRAMS),$(call install_program,$(program)))
	@command -v scdoc >/dev/null || echo "Left out the manual: install scdoc to get it."
	@set -e; for pair in $(INSTALLED); do \
		from=$${pair%%:*} to="$(DESTDIR)$${pair#*:}"; \
		install -D -m "$$(test -x $$from && echo 755 || echo 644)" $$from "$$to"; \
		case $$from in \
		*.in) $(FILL_IN) -i "$$to" ;; \
		*.scd) scdoc <$$from >"$$to"; \
			sed -i $(NO_HYPHENS) -e 's|/usr/share/chipctl|$(OWN_DATADIR)|g' "$$to" ;; \
		esac; \
	done
	@test -e "$(CONFIG_FOLDER)/ledd.ini" || \
		{ install -d "$(CONFIG_FOLDER)/scenes.d" && install -m 644 conf/ledd.ini "$(CONFIG_FOLDER)"; } || \
		echo "Left out the sample configuration: only the service needs it."

# A configuration that was edited stays.
uninstall:
	rm -f $(foreach program,$(ALL_PROGRAMS),"$(call installed_program,$(program))") \
		"$(DESTDIR)$(LIBDIR)/$(SONAME)" "$(DESTDIR)$(LIBDIR)/libchipctl.so"
	@set -e; for pair in $(DATA) $(MANUAL); do rm -f "$(DESTDIR)$${pair#*:}"; done
	@if [ -w "$(CONFIG_FOLDER)" ] && cmp -s conf/ledd.ini "$(CONFIG_FOLDER)/ledd.ini"; then \
		rm "$(CONFIG_FOLDER)/ledd.ini"; \
	fi
	@rmdir "$(DESTDIR)$(OWN_DATADIR)/examples" "$(DESTDIR)$(OWN_DATADIR)" "$(DESTDIR)$(DOCDIR)" \
		"$(CONFIG_FOLDER)/scenes.d" "$(CONFIG_FOLDER)" 2>/dev/null || true

# From a copy, since dpkg-buildpackage cleans its tree and writes beside it. This make's
# variables but WERROR are kept from it, so that the packages get Debian's flags and folders. It
# leaves out `make check`, which takes minutes and needs more packages.
DEB_SOURCES = $(filter-out build $(firstword $(subst /, ,$(BUILD))),$(wildcard *))
DEB_TREE = $(BUILD)/deb/chipctl-$(VERSION)
deb:
	@scripts/need-packages --check $(DEB_PACKAGES)
	rm -rf $(BUILD)/deb
	mkdir -p $(DEB_TREE)
	cp -R $(DEB_SOURCES) $(DEB_TREE)
	cd $(DEB_TREE) && env -i PATH="$$PATH" WERROR='$(WERROR)' \
		DEB_BUILD_OPTIONS="noautodbgsym nocheck $$DEB_BUILD_OPTIONS" \
		dpkg-buildpackage --no-sign --build-profiles=nocheck >../build.log 2>&1 || \
		{ tail -n 40 ../build.log; exit 1; }
	rm -rf $(DEB_TREE)
	@ls $(BUILD)/deb/*.deb

clean:
	rm -rf $(BUILD)

-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
