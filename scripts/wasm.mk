# `make wasm` builds the extension as a side module for the stock @sqlite.org/sqlite-wasm.
# It needs clang and wasm-ld, and no Emscripten. docs/browser.md describes it.

WASM := $(BUILD)/tombstone.wasm
WASM_CC ?= clang
WASM_LD ?= wasm-ld
# Binaryen's optimizer saves about 5 KB after gzip. The build works without it.
WASM_OPT ?= $(shell command -v wasm-opt)
# These are chosen for size, which `make test-wasm` checks.
WASM_CFLAGS ?= -Oz -flto
WASM_LDFLAGS ?= --strip-all --compress-relocations -mllvm -inline-threshold=-20000 -mllvm -disable-lsr \
  -mllvm -pre-RA-sched=source -mllvm -enable-pre=false -mllvm -jump-threading-threshold=0
WASM_PASSES ?= --one-caller-inline-max-function-size 0 \
  -Oz --flatten --rereloop -Oz --flatten --rereloop -Oz -Oz \
  --flatten --simplify-locals-notee-nostructure --local-cse -Oz -Oz
# The functions that are linked first take a byte less to call.
WASM_MOST_CALLED := ext/base/task.c ext/bindings/wasm/short_calls.c ext/base/query.c ext/base/value.c
WASM_SOURCES := $(WASM_MOST_CALLED) $(sort $(filter-out ext/base/host.c $(WASM_MOST_CALLED),$(SOURCES) \
  $(wildcard ext/bindings/wasm/*.c ext/bindings/wasm/libc/*.c)))
WASM_OBJECTS := $(WASM_SOURCES:%.c=$(BUILD)/wasm-obj/%.o)
# These define what short_calls.h stands in for, or what it includes.
WASM_AS_WRITTEN := ext/base/task.c ext/bindings/wasm/libc/%
WASM_INCLUDE := $(BUILD)/wasm-obj/include

.PHONY: wasm
wasm: $(WASM)

# -Bsymbolic keeps our own symbols from being imported. What is left undefined is SQLite's.
$(WASM): $(WASM_OBJECTS)
	$(WASM_LD) --experimental-pic -shared -Bsymbolic --allow-undefined $(WASM_LDFLAGS) -o $@.new $^
	$(if $(WASM_OPT),$(WASM_OPT) $(WASM_PASSES) --low-memory-unused --enable-bulk-memory \
	  --enable-mutable-globals -o $@.new $@.new)
	mv $@.new $@

# This is the one target for which clang makes position-independent WebAssembly.
$(WASM_OBJECTS): $(BUILD)/wasm-obj/%.o: %.c | $(WASM_INCLUDE)/sqlite3ext.h
	@mkdir -p $(@D)
	$(WASM_CC) --target=wasm32-unknown-emscripten -mcpu=mvp -mbulk-memory -mmutable-globals \
	  -ffreestanding -nostdlibinc -std=c11 $(WARNINGS) $(WERROR) $(WASM_CFLAGS) -DSQLITE_CORE \
	  -fPIC -fvisibility=hidden -I. -Iext/bindings/wasm/libc -I$(WASM_INCLUDE) \
	  $(if $(filter $(WASM_AS_WRITTEN),$<),,-include ext/bindings/wasm/short_calls.h) -MMD -MP -c -o $@ $<

# SQLite's two headers, apart from the system's others, which are for another machine.
$(WASM_INCLUDE)/sqlite3ext.h:
	@mkdir -p $(@D)
	cp $$(echo '#include <sqlite3ext.h>' | $(CC) $(CPPFLAGS) -M -x c - | \
	  grep -Eo '[^ ]*/sqlite3(ext)?\.h' | sort -u) $(@D)

-include $(WASM_OBJECTS:.o=.d)
