# `make wasm` builds the extension as a side module for the stock @sqlite.org/sqlite-wasm.
# It needs clang and wasm-ld, and no Emscripten. docs/browser.md describes it.

WASM := $(BUILD)/tombstone.wasm
WASM_CC ?= clang
WASM_LD ?= wasm-ld
# Binaryen's optimizer and scripts/wasm/renumber.mjs make it smaller. The build works without them.
WASM_OPT ?= $(shell command -v wasm-opt)
WASM_NODE ?= $(shell command -v node)
# These turn off passes that make like code differ, and so larger after gzip: three that rewrite
# loops, and two that keep earlier results in locals. Inlining across files does the same harm.
# `make test-wasm` checks the size.
WASM_KEEP_ALIKE := $(addprefix -mllvm ,-disable-lsr -disable-lftr -replexitval=never \
  -enable-gvn-memdep=false -enable-pre=false)
WASM_CFLAGS ?= -Oz -flto $(WASM_KEEP_ALIKE)
WASM_LDFLAGS ?= --strip-all -mllvm -inline-threshold=-20000 $(WASM_KEEP_ALIKE)
WASM_SOURCES := $(filter-out ext/base/host.c,$(SOURCES)) \
  $(wildcard ext/bindings/wasm/*.c ext/bindings/wasm/libc/*.c)
WASM_OBJECTS := $(sort $(WASM_SOURCES:%.c=$(BUILD)/wasm-obj/%.o))
WASM_INCLUDE := $(BUILD)/wasm-obj/include
WASM_PRELUDE := -include ext/bindings/wasm/arity.h

.PHONY: wasm
wasm: $(WASM)

# -Bsymbolic keeps our own symbols from being imported. What is left undefined is SQLite's.
$(WASM): $(WASM_OBJECTS) $(wildcard scripts/wasm/*.mjs)
	$(WASM_LD) --experimental-pic -shared -Bsymbolic --allow-undefined $(WASM_LDFLAGS) -o $@.new \
	  $(WASM_OBJECTS)
	$(if $(WASM_OPT),$(WASM_OPT) --one-caller-inline-max-function-size 30 --low-memory-unused \
	  --flatten --rereloop -Oz --flatten --rereloop -Oz -Oz \
	  --enable-bulk-memory --enable-mutable-globals -o $@.new $@.new)
	$(if $(WASM_NODE),$(WASM_NODE) scripts/wasm/renumber.mjs $@.new)
	mv $@.new $@

# This is the one target for which clang makes position-independent WebAssembly.
$(WASM_OBJECTS): $(BUILD)/wasm-obj/%.o: %.c scripts/wasm.mk | $(WASM_INCLUDE)/sqlite3ext.h
	@mkdir -p $(@D)
	$(WASM_CC) --target=wasm32-unknown-emscripten -mcpu=mvp -mbulk-memory -mmutable-globals \
	  -ffreestanding -nostdlibinc -std=c11 $(WARNINGS) $(WERROR) $(WASM_CFLAGS) -DSQLITE_CORE \
	  -fPIC -fvisibility=hidden -I. -Iext/bindings/wasm/libc -I$(WASM_INCLUDE) $(WASM_PRELUDE) \
	  -MMD -MP -c -o $@ $<

# task.c defines the functions that the prelude replaces with macros.
$(BUILD)/wasm-obj/ext/base/task.o: WASM_PRELUDE :=

# SQLite's two headers, apart from the system's others, which are for another machine.
$(WASM_INCLUDE)/sqlite3ext.h:
	@mkdir -p $(@D)
	cp $$(echo '#include <sqlite3ext.h>' | $(CC) $(CPPFLAGS) -M -x c - | \
	  grep -Eo '[^ ]*/sqlite3(ext)?\.h' | sort -u) $(@D)

-include $(WASM_OBJECTS:.o=.d)
