# Builds the extension and the command. Tests, linters and the demo are in the included files.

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

COMMAND := $(BUILD)/tombstone
COMMAND_SOURCES := $(wildcard ext/cli/*.c ext/cli/*/*.c)
COMMAND_OBJECTS := $(COMMAND_SOURCES:%.c=$(BUILD)/obj/%.o)
MAN_PAGE := ext/cli/tombstone.1
COMMAND_CPPFLAGS := -D_GNU_SOURCE
OBJCOPY ?= $(shell $(CC) -print-prog-name=objcopy)

# A package cannot count on the system's SQLite, so it is built with STATIC_SQLITE=1.
SQLITE_ARCHIVE = $(filter /%,$(shell $(CC) -print-file-name=libsqlite3.a))
COMMAND_LIBS ?= $(or $(and $(STATIC_SQLITE),$(SQLITE_ARCHIVE)),-lsqlite3) -lm -pthread \
  $(if $(filter Linux,$(shell uname -s)),-ldl)

.PHONY: all clean
all: $(EXTENSION) $(if $(filter dll,$(SUFFIX)),,$(COMMAND))

$(EXTENSION): $(OBJECTS)
	$(CC) $(CFLAGS) -shared $(LIBRARY_FLAGS) -o $@ $^ $(LDFLAGS)

# The extension as one object, in which only the public header's names can be seen. Names
# cannot be hidden in objects for link-time optimisation, so then the sources are compiled again.
$(BUILD)/obj/extension.o: $(OBJECTS)
	$(CC) -r -nostdlib -o $@.all \
	  $(if $(filter -flto%,$(CFLAGS)),$(ALL_CFLAGS) -I. -fPIC -fvisibility=hidden -fno-lto $(SOURCES),$^)
	$(if $(filter dylib,$(SUFFIX)),cp,$(OBJCOPY) --localize-hidden) $@.all $@

# `.load build/tombstone` tries this file before the library. glibc refuses to load a program, so
# SQLite goes on to the library; for systems that do load it, -rdynamic exports the entry points.
# A machine with SQLite's headers but not its library still gets the extension.
$(COMMAND): $(COMMAND_OBJECTS) $(BUILD)/obj/extension.o
	@if echo 'int main(void) { return 0; }' | \
	  $(CC) -o $@.probe -x c - -x none $(LDFLAGS) $(COMMAND_LIBS) 2>/dev/null; then \
	  rm -f $@.probe; $(CC) $(CFLAGS) -rdynamic -o $@ $^ $(LDFLAGS) $(COMMAND_LIBS); \
	else \
	  echo "tombstone: leaving out the command, which needs SQLite's library (libsqlite3-dev)" >&2; \
	fi

$(COMMAND_OBJECTS): OBJECT_CPPFLAGS := $(COMMAND_CPPFLAGS)
$(OBJECTS) $(COMMAND_OBJECTS): $(BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(ALL_CFLAGS) $(OBJECT_CPPFLAGS) -I. -fPIC -fvisibility=hidden -MMD -MP -c -o $@ $<

clean:
	rm -rf $(BUILD)

-include $(OBJECTS:.o=.d) $(COMMAND_OBJECTS:.o=.d)
include $(wildcard scripts/*.mk test/*.mk test/*/*.mk)
