# libFuzzer targets for our parsers. `make fuzz FUZZ_SECONDS=60 FUZZERS=keys` narrows a run.

FUZZ_CC ?= clang
FUZZ_SECONDS ?= 600
FUZZERS ?= times stamps keys definitions
FUZZ_CFLAGS = -O0 -g -DSQLITE_CORE $(SANITIZERS)
FUZZ_PROGRAMS := $(FUZZERS:%=$(BUILD)/fuzz/%)
FUZZ_OBJECTS := $(patsubst %.c,$(BUILD)/fuzz/obj/%.o,$(SOURCES) test/fuzz/harness.c)

$(BUILD)/fuzz/obj/%.o: %.c
	@mkdir -p $(@D)
	$(FUZZ_CC) -std=c11 $(WARNINGS) $(WERROR) $(CPPFLAGS) $(TEST_CPPFLAGS) $(FUZZ_CFLAGS) \
	  -fsanitize=fuzzer-no-link -I. -MMD -MP -c -o $@ $<

-include $(FUZZ_OBJECTS:.o=.d) $(FUZZERS:%=$(BUILD)/fuzz/obj/test/fuzz/%.d)

$(FUZZ_PROGRAMS): $(BUILD)/fuzz/%: $(BUILD)/fuzz/obj/test/fuzz/%.o $(FUZZ_OBJECTS)
	$(FUZZ_CC) $(FUZZ_CFLAGS) -fsanitize=fuzzer -o $@ $^ $(LDFLAGS) $(SQLITE_LIBS)

.PHONY: fuzz-build fuzz
fuzz-build: $(FUZZ_PROGRAMS)

fuzz: $(FUZZ_PROGRAMS)
	@test/fuzz/run.sh $(FUZZ_SECONDS) $(FUZZ_PROGRAMS)
