# `make bench-peers` times the cascade of `make bench`, and its restore, through Tombstone and ORMs.
# It needs `scripts/install-deps.sh orms`. A round takes minutes, so it runs one unless told.

.PHONY: bench-peers
bench-peers: $(EXTENSION) $(BENCH) orm-packages
	@$(RUN_BENCH) $(ROWS:%=--rows %) --save-as $(BUILD)/peers.db
	@$(WITH_ORMS) $(SYSTEM_PYTHON) -B test/bench/peers/compare.py $(EXTENSION) $(BUILD)/peers.db \
	  $(or $(ROUNDS),1)
	@rm $(BUILD)/peers.db
