# `make bench` times the extension beside hand-written SQL. ONLY=TEXT picks the jobs whose names
# contain the text, ROWS=N sets the size of the largest table, and ROUNDS=N the number of timings.
# PROFILE=1 adds, for each write, the share of its time that each SQL statement takes.
# DATA=FOLDER adds jobs on its chinook.sql.gz and sakila.sql.gz.
# The jobs of ONLY=marking run on request alone.

BENCH := $(BUILD)/bench
RUN_BENCH = $(BENCH) --extension $(EXTENSION) --folder $(BUILD)

$(BENCH): $(call test_objects,$(wildcard test/bench/*.c)) $(TEST_SUPPORT)
	$(LINK_TEST)

CHECKS += check-bench
.PHONY: bench check-bench
bench: $(EXTENSION) $(BENCH)
	@$(RUN_BENCH) --only '$(ONLY)' $(ROWS:%=--rows %) $(ROUNDS:%=--rounds %) \
	  $(if $(PROFILE),--profile) $(if $(DATA),--samples '$(DATA)')

check-bench: $(EXTENSION) $(BENCH)
	@$(RUN_BENCH) --rows 1000 --rounds 1 --answers-only
