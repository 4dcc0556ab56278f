VERSION := 0.1.0
SONAME := libchipctl.so.1

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
SBINDIR ?= $(PREFIX)/sbin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
MANDIR ?= $(DATADIR)/man
UNITDIR ?= $(PREFIX)/lib/systemd/system
SYSUSERSDIR ?= $(PREFIX)/lib/sysusers.d
TMPFILESDIR ?= $(PREFIX)/lib/tmpfiles.d
SYSCONFDIR ?= /etc

BUILD ?= build
CFLAGS ?= -O2 -g
# CI sets these two; see .ci/run.
WERROR ?=
SANITIZE ?=

WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes \
	-Wformat=2 -Wundef -Wvla $(WERROR)
OWN_CPPFLAGS := -std=c11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -DCHIPCTL_VERSION='"$(VERSION)"' \
	-Isrc -I$(BUILD)
OWN_FLAGS := $(if $(SANITIZE),-fsanitize=$(SANITIZE) -fno-sanitize-recover=all -fno-omit-frame-pointer)
COMPILE = $(CC) $(OWN_CPPFLAGS) $(CPPFLAGS) -fPIC -fvisibility=hidden -MMD -MP $(OWN_FLAGS) $(CFLAGS)
LINK = $(CC) $(OWN_FLAGS) $(CFLAGS) -Wl,--as-needed $(LDFLAGS)

objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(sort $(wildcard $(1))))
UTIL := $(call objects,src/util/*.c)
SIM := $(call objects,src/sim/*.c)
LIBRARY := $(call objects,src/bus/*.c src/chips/*.c src/device/*.c) $(SIM)
SHOW := $(call objects,src/show/*.c)
ASP := $(call objects,src/asp/*.c)
CLI := $(call objects,cli/*.c) $(ASP)
DAEMON := $(call objects,daemon/*.c)
PAGES := $(patsubst man/%.scd,$(BUILD)/man/%,$(wildcard man/*.scd))

LIBRARY_LIBS := -li2c -lm
SHOW_LIBS := -linih -ljansson -lm

BUILD_PACKAGES := gcc libc6-dev libi2c-dev libsystemd-dev libinih-dev libjansson-dev
TEST_PACKAGES := $(BUILD_PACKAGES) libcmocka-dev bats i2c-tools socat jq scdoc systemd binutils

.PHONY: all pages demo test install clean
.DELETE_ON_ERROR:
.SECONDARY:

all: $(BUILD)/ledctl $(BUILD)/ledd $(BUILD)/libchipctl.so
pages: $(PAGES)

$(BUILD)/obj/%.o: %.c Makefile
	@mkdir -p $(@D)
	$(COMPILE) $(WARNINGS) -c -o $@ $<

$(BUILD)/obj/src/show/config.o: $(BUILD)/shipped-scenes.inc
$(BUILD)/shipped-scenes.inc: conf/shipped-scenes.ini
	@mkdir -p $(@D)
	sed -e 's/^;.*//' -e 's/.*/"&\\n"/' $< >$@

$(BUILD)/$(SONAME): $(LIBRARY) $(UTIL) src/libchipctl.sym
	$(LINK) -shared -Wl,-soname,$(SONAME),--version-script=src/libchipctl.sym,--no-undefined \
		-o $@ $(LIBRARY) $(UTIL) $(LIBRARY_LIBS)

$(BUILD)/libchipctl.so: $(BUILD)/$(SONAME)
	ln -sf $(SONAME) $@

# The programs in $(BUILD) find the library beside them. Those for installing look in LIBDIR,
# unless the system looks there by itself.
LEDCTL_LINK = $(LINK) -o $@ $(CLI) $(SHOW) $(UTIL) $(BUILD)/$(SONAME) $(SHOW_LIBS)
LEDD_LINK = $(LINK) -o $@ $(DAEMON) $(SHOW) $(UTIL) $(BUILD)/$(SONAME) $(SHOW_LIBS) -lsystemd -pthread
INSTALLED_RPATH = $(if $(filter /usr/lib /usr/lib/% /lib /lib/%,$(LIBDIR)),,-Wl,-rpath -Wl,$(LIBDIR))

$(BUILD)/ledctl: $(CLI) $(SHOW) $(UTIL) $(BUILD)/$(SONAME)
	$(LEDCTL_LINK) -Wl,-rpath,'$$ORIGIN'
$(BUILD)/ledd: $(DAEMON) $(SHOW) $(UTIL) $(BUILD)/$(SONAME)
	$(LEDD_LINK) -Wl,-rpath,'$$ORIGIN'

.PHONY: $(BUILD)/installed-ledctl $(BUILD)/installed-ledd
$(BUILD)/installed-ledctl: $(BUILD)/ledctl
	$(LEDCTL_LINK) $(INSTALLED_RPATH)
$(BUILD)/installed-ledd: $(BUILD)/ledd
	$(LEDD_LINK) $(INSTALLED_RPATH)

$(BUILD)/man/%: man/%.scd
	@mkdir -p $(@D)
	scdoc <$< >$@

demo:
	@scripts/need-packages $(BUILD_PACKAGES)
	@$(MAKE) --no-print-directory -s -j"$$(nproc)" all
	@scripts/demo $(BUILD)

test:
	@scripts/need-packages $(TEST_PACKAGES)
	@$(MAKE) --no-print-directory -s -j"$$(nproc)" all pages test-programs
	@tests/run $(BUILD)

include tests/tests.mk $(wildcard tests/*/*.mk)

# The pages are left out, with a word, where scdoc is missing.
install: all $(BUILD)/installed-ledctl $(BUILD)/installed-ledd $(if $(shell command -v scdoc),pages)
	install -D -m 755 $(BUILD)/installed-ledctl $(DESTDIR)$(BINDIR)/ledctl
	install -D -m 755 $(BUILD)/installed-ledd $(DESTDIR)$(SBINDIR)/ledd
	install -D -m 644 $(BUILD)/$(SONAME) $(DESTDIR)$(LIBDIR)/$(SONAME)
	ln -sf $(SONAME) $(DESTDIR)$(LIBDIR)/libchipctl.so
	install -D -m 644 src/chipctl.h $(DESTDIR)$(INCLUDEDIR)/chipctl.h
	install -d $(DESTDIR)$(UNITDIR) $(DESTDIR)$(SYSCONFDIR)/ledd/scenes.d
	sed -e 's|@BINDIR@|$(BINDIR)|' -e 's|@SBINDIR@|$(SBINDIR)|' systemd/ledd.service.in \
		>$(DESTDIR)$(UNITDIR)/ledd.service
	install -m 644 systemd/ledd.socket $(DESTDIR)$(UNITDIR)/ledd.socket
	install -D -m 644 systemd/chipctl.sysusers $(DESTDIR)$(SYSUSERSDIR)/chipctl.conf
	install -D -m 644 systemd/chipctl.tmpfiles $(DESTDIR)$(TMPFILESDIR)/chipctl.conf
	test -e $(DESTDIR)$(SYSCONFDIR)/ledd/ledd.ini || \
		install -m 644 conf/ledd.ini $(DESTDIR)$(SYSCONFDIR)/ledd/ledd.ini
	install -D -m 644 -t $(DESTDIR)$(DATADIR)/chipctl conf/shipped-scenes.ini
	cp -R conf/examples $(DESTDIR)$(DATADIR)/chipctl/
	@for page in $(PAGES); do \
		if [ -e $$page ]; then install -D -m 644 -t $(DESTDIR)$(MANDIR)/man$${page##*.} $$page || exit; \
		else echo "Left out $${page##*/}: install scdoc to get it."; fi; \
	done

clean:
	rm -rf $(BUILD)

-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
