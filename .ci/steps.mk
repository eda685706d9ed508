# The steps of .ci/run. Most keep only one core busy, so they run side by side, each in a make of
# its own. Two makes must not build the same file at once: targets that share one are joined by +,
# and run in turn, unless it is among SHARED.

SHARED := all+build/runner+scripts/lint/node_modules/.package-lock.json+build/versions/newest/sqlite3.c

# The longest start first. Lint is many small jobs, and so fills the cores at the end.
STEPS := test+test-released+test-current+test-faults+test-power test-packages+test-hosts test-sanitize \
  test-wasm+test-browser coverage test-musl test-cluster test-threads fuzz-build test-vec demo

# What a target needs to be told.
data := ../shared/data
ARGUMENTS_test-faults := FAULTS='points=0 sites=6 fault=io'
ARGUMENTS_test-corpus := CORPUS=$(data)/sqllogictest
ARGUMENTS_test-samples := DATA=$(data)

ifneq ($(wildcard $(data)),)
STEPS += test-samples test-corpus
else
$(info == $(data) is not there: skipping the corpus and the sample databases)
endif
STEPS += lint

.PHONY: steps $(SHARED) $(STEPS)
steps: $(STEPS)
$(STEPS): $(SHARED)

# A target's output is printed when it ends, so that those of two do not mix.
run = echo "== make $(1)"; start=$$(date +%s); status=0; \
  output=$$($(MAKE) $(1) $(ARGUMENTS_$(1)) 2>&1) || status=$$?; \
  printf '== make %s took %ss\n%s\n' $(1) $$(($$(date +%s) - start)) "$$output"; \
  [ $$status = 0 ] || exit $$status;

$(SHARED) $(STEPS):
	+@$(foreach target,$(subst +, ,$@),$(call run,$(target)))
