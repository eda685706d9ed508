# `make install` and `make uninstall`. docs/install.md lists the files.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
MANDIR ?= $(PREFIX)/share/man
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include

VERSION := $(shell sed -n 's/.*define SQLITE_TOMBSTONE_VERSION "\(.*\)"/\1/p' ext/tombstone.h)
HEADERS := $(wildcard $(addsuffix *.h,$(sort $(dir $(SOURCES)))))
NOAUTH_EXTENSION := $(BUILD)/tombstone_noauth.$(SUFFIX)
STATIC_LIBRARY := $(BUILD)/libtombstone.a

.PHONY: libraries install uninstall
libraries: $(EXTENSION) $(NOAUTH_EXTENSION) $(STATIC_LIBRARY)

$(NOAUTH_EXTENSION): ext/bindings/noauth/entry.c $(OBJECTS)
	$(CC) $(ALL_CFLAGS) -I. -fPIC -shared $(LIBRARY_FLAGS) -o $@ $^ $(LDFLAGS)

# Linked into one object, so that our internal names can be made local and never meet a program's.
# Apple's linker does that by itself.
$(STATIC_LIBRARY): $(SOURCES) $(HEADERS)
	@mkdir -p $(@D)
	$(CC) $(ALL_CFLAGS) -DSQLITE_CORE -I. -fPIC -fvisibility=hidden -fno-lto -r -nostdlib \
	  -o $(@:.a=.o) $(SOURCES)
	$(if $(filter dylib,$(SUFFIX)),,$(OBJCOPY) --localize-hidden $(@:.a=.o))
	$(AR) rcs $@ $(@:.a=.o)

install: all libraries
	mkdir -p "$(DESTDIR)$(LIBDIR)/sqlite3" "$(DESTDIR)$(LIBDIR)/pkgconfig" "$(DESTDIR)$(INCLUDEDIR)"
	install -m 755 $(EXTENSION) $(NOAUTH_EXTENSION) "$(DESTDIR)$(LIBDIR)/sqlite3"
	install -m 644 $(STATIC_LIBRARY) "$(DESTDIR)$(LIBDIR)"
	install -m 644 ext/tombstone.h "$(DESTDIR)$(INCLUDEDIR)"
	printf '%s\n' "libdir=$(LIBDIR)" "includedir=$(INCLUDEDIR)" \
	  'extension=$${libdir}/sqlite3/$(notdir $(EXTENSION))' '' \
	  'Name: tombstone' 'Description: Soft delete, trash and exact undo for SQLite' \
	  'Version: $(VERSION)' 'Requires: sqlite3 >= 3.38' \
	  'Cflags: -I"$${includedir}"' 'Libs: -L"$${libdir}" -ltombstone' \
	  >"$(DESTDIR)$(LIBDIR)/pkgconfig/tombstone.pc"
	chmod 644 "$(DESTDIR)$(LIBDIR)/pkgconfig/tombstone.pc"
	if [ -f $(COMMAND) ]; then \
	  mkdir -p "$(DESTDIR)$(BINDIR)" "$(DESTDIR)$(MANDIR)/man1" && \
	  install -m 755 $(COMMAND) "$(DESTDIR)$(BINDIR)" && \
	  install -m 644 $(MAN_PAGE) "$(DESTDIR)$(MANDIR)/man1"; \
	fi

uninstall:
	rm -f "$(DESTDIR)$(LIBDIR)/sqlite3/$(notdir $(EXTENSION))" \
	  "$(DESTDIR)$(LIBDIR)/sqlite3/$(notdir $(NOAUTH_EXTENSION))" \
	  "$(DESTDIR)$(LIBDIR)/$(notdir $(STATIC_LIBRARY))" \
	  "$(DESTDIR)$(LIBDIR)/pkgconfig/tombstone.pc" "$(DESTDIR)$(INCLUDEDIR)/tombstone.h" \
	  "$(DESTDIR)$(BINDIR)/tombstone" "$(DESTDIR)$(MANDIR)/man1/$(notdir $(MAN_PAGE))"
