# `make dist` writes the files of a release to $(DIST). docs/install.md lists them.
# It uses what install.mk defines, which is read first.

PYTHON ?= python3
DIST := $(BUILD)/dist
DIST_CFLAGS ?= -O2
RELEASE := tombstone-$(VERSION)
STAGE := $(BUILD)/stage

installed = $(shell command -v $(1) 2>/dev/null)

# Platforms are named as in Node, but for Windows.
HOST_PLATFORM := $(shell uname -sm | tr 'A-Z ' 'a-z-' | sed 's/x86_64/x64/; s/aarch64/arm64/')
CC_linux-arm64 ?= aarch64-linux-gnu-gcc
CC_windows-x64 ?= x86_64-w64-mingw32-gcc
OPTIONS_windows-x64 := SUFFIX=dll LIBRARY_FLAGS=-static-libgcc
WHEEL_TAG_linux-arm64 := linux_aarch64
WHEEL_TAG_windows-x64 := win_amd64
OTHER_PLATFORMS := $(filter-out $(HOST_PLATFORM),linux-arm64 windows-x64)
CROSS_PLATFORMS ?= $(foreach name,$(OTHER_PLATFORMS),$(if $(call installed,$(CC_$(name))),$(name)))
PLATFORMS := $(HOST_PLATFORM) $(CROSS_PLATFORMS)
CROSS_INCLUDE := $(STAGE)/include

suffix_on = $(if $(filter windows-%,$(1)),dll,$(SUFFIX))
library_for = $(STAGE)/$(1)/tombstone.$(call suffix_on,$(1))
noauth_library_for = $(STAGE)/$(1)/tombstone_noauth.$(call suffix_on,$(1))
make_libraries = $(MAKE) --no-print-directory BUILD=$(STAGE)/$(1) CFLAGS='$(DIST_CFLAGS)' \
  STATIC_SQLITE=1 all $(call noauth_library_for,$(1))

# There is no command for Windows, nor for a platform whose SQLite library is not on this machine.
# Usage: $(call add_command,PLATFORM,FOLDER[,FILES THAT GO WITH IT])
add_command = if [ -f $(STAGE)/$(1)/tombstone ]; then cp $(STAGE)/$(1)/tombstone $(3) $(2); fi

KNOWN_PLATFORMS := $(HOST_PLATFORM) $(OTHER_PLATFORMS)
.PHONY: dist dist-amalgamation dist-archives dist-wheels dist-npm npm-prepare
.PHONY: $(foreach job,libraries archive wheel,$(KNOWN_PLATFORMS:%=$(job)-%))
dist: dist-amalgamation dist-archives dist-wheels dist-npm
	@ls $(DIST)

$(DIST):
	mkdir -p $@

# The entry points come first, because they configure the public header. This is made afresh each
# time, since dates do not show that a source was removed.
dist-amalgamation: | $(DIST)
	$(PYTHON) -B scripts/dist/amalgamate.py ext/tombstone.h \
	  ext/tombstone.c $(sort $(filter-out ext/tombstone.c,$(SOURCES))) >$(DIST)/tombstone.c.new
	mv $(DIST)/tombstone.c.new $(DIST)/tombstone.c
	cp ext/tombstone.h $(DIST)

libraries-$(HOST_PLATFORM):
	+$(call make_libraries,$(HOST_PLATFORM))

$(OTHER_PLATFORMS:%=libraries-%): libraries-%: $(CROSS_INCLUDE)/sqlite3ext.h
	+$(call make_libraries,$*) CC=$(CC_$*) CPPFLAGS=-I$(CROSS_INCLUDE) LDFLAGS= $(OPTIONS_$*)

# SQLite's two headers serve every platform, but those around them do not.
$(CROSS_INCLUDE)/sqlite3ext.h:
	@mkdir -p $(@D)
	cp $$($(CC) $(CPPFLAGS) -M ext/base/sqlite.h | grep -Eo '[^ ]*/sqlite3(ext)?\.h' | sort -u) $(@D)

dist-archives: $(PLATFORMS:%=archive-%)
$(KNOWN_PLATFORMS:%=archive-%): archive-%: libraries-% | $(DIST)
	rm -rf $(STAGE)/$(RELEASE)-$* && mkdir $(STAGE)/$(RELEASE)-$*
	cp $(call library_for,$*) $(call noauth_library_for,$*) ext/tombstone.h LICENSE \
	  $(STAGE)/$(RELEASE)-$*
	$(call add_command,$*,$(STAGE)/$(RELEASE)-$*,$(MAN_PAGE))
	$(if $(filter windows-%,$*),\
	  $(PYTHON) -m zipfile -c $(DIST)/$(RELEASE)-$*.zip $(STAGE)/$(RELEASE)-$*,\
	  tar -czf $(DIST)/$(RELEASE)-$*.tar.gz -C $(STAGE) $(RELEASE)-$*)

dist-wheels: $(PLATFORMS:%=wheel-%)
$(KNOWN_PLATFORMS:%=wheel-%): wheel-%: libraries-% | $(DIST)
	$(PYTHON) -B ext/bindings/python/build_backend.py $(DIST) $(call library_for,$*) $(WHEEL_TAG_$*)

# Usage: $(call add_to_npm,PACKAGE FOLDER,PLATFORM)
npm_folder = $(1)/ext/bindings/node/lib/$(subst windows,win32,$(2))
add_to_npm = mkdir -p $(npm_folder) && cp $(call library_for,$(2)) $(npm_folder) && \
  $(call add_command,$(2),$(npm_folder))

# The tarball is complete, so it has no script to run.
dist-npm: $(PLATFORMS:%=libraries-%) wasm | $(DIST)
	rm -rf $(STAGE)/npm && mkdir -p $(STAGE)/npm/ext/bindings $(STAGE)/npm/$(dir $(MAN_PAGE))
	cp $(MAN_PAGE) $(STAGE)/npm/$(MAN_PAGE)
	cp package.json LICENSE $(wildcard README.md) $(STAGE)/npm
	cp -R ext/bindings/node ext/bindings/wasm $(STAGE)/npm/ext/bindings
	rm -rf $(STAGE)/npm/ext/bindings/node/lib
	$(foreach name,$(PLATFORMS),$(call add_to_npm,$(STAGE)/npm,$(name)) &&) \
	  cp $(WASM) $(STAGE)/npm/ext/bindings/wasm
	cd $(STAGE)/npm && npm pkg delete scripts && npm pack --silent --pack-destination ../../dist >/dev/null

# npm runs this in its own clone when it installs from a git URL. Node's users may well lack the
# tools for the browser build.
npm-prepare: libraries-$(HOST_PLATFORM)
	$(call add_to_npm,.,$(HOST_PLATFORM))
	$(MAKE) --no-print-directory wasm && cp $(WASM) ext/bindings/wasm || \
	  echo 'tombstone: leaving out the browser build, which needs clang and wasm-ld'
