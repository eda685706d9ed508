# `make demo` gives a tour on a small sample. `make demo DB=FILE` gives it on a copy of FILE.

# The path reaches the script through the environment, unexpanded, so it may hold any character.
unexport DB
demo: export DEMO_DATABASE = $(value DB)

.PHONY: demo
demo:
	@scripts/install-deps.sh demo
	@$(MAKE) --silent --no-print-directory all
	@$(WITH_SQLITE_SHELL) scripts/demo.sh $(EXTENSION) "$$DEMO_DATABASE"

# Puts a sqlite3 shell that can load extensions first on the PATH.
WITH_SQLITE_SHELL = $(if $(BREW_SQLITE),PATH="$(BREW_SQLITE)/bin:$$PATH")
