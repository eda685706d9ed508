# Builds the extension. Tests, linters and the demo are in the included files.

BUILD ?= build
CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
# CI sets WERROR=-Werror. A newer compiler's new warning must not stop a user's build.
WERROR ?=
ALL_CFLAGS = -std=c11 $(WARNINGS) $(WERROR) $(CPPFLAGS) $(CFLAGS)

ifeq ($(shell uname -s),Darwin)
SUFFIX := dylib
# Apple's SQLite cannot load extensions, so build and test against Homebrew's where it is there.
BREW_SQLITE := $(wildcard $(shell brew --prefix sqlite 2>/dev/null))
CPPFLAGS += $(if $(BREW_SQLITE),-I$(BREW_SQLITE)/include)
LDFLAGS += $(if $(BREW_SQLITE),-L$(BREW_SQLITE)/lib)
else
SUFFIX := so
# SQLite unloads a library whose entry point fails, though some functions may be registered by then.
LIBRARY_FLAGS := -Wl,-z,nodelete
endif

EXTENSION := $(BUILD)/tombstone.$(SUFFIX)
LAYERS := ext/api ext/verbs ext/doctor ext/setup ext/rules ext/catalog ext/base vtab
SOURCES := $(wildcard ext/*.c $(LAYERS:%=%/*.c) $(LAYERS:%=%/*/*.c))
OBJECTS := $(SOURCES:%.c=$(BUILD)/obj/%.o)

.PHONY: all clean
all: $(EXTENSION)

$(EXTENSION): $(OBJECTS)
	$(CC) $(CFLAGS) -shared $(LIBRARY_FLAGS) -o $@ $^ $(LDFLAGS)

$(OBJECTS): $(BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(ALL_CFLAGS) -I. -fPIC -fvisibility=hidden -MMD -MP -c -o $@ $<

clean:
	rm -rf $(BUILD)

-include $(OBJECTS:.o=.d)
include $(wildcard scripts/*.mk test/*.mk test/*/*.mk)
