# `make test-samples DATA=FOLDER` tests the sqlite3 shell, Python and the demo on public sample
# databases. The folder holds the files that SAMPLES names.

# The system's own, since other builds of Python often cannot load extensions.
SYSTEM_PYTHON ?= /usr/bin/python3
SAMPLES := chinook.sql.gz sakila.sql.gz calibre-schema.sql.gz
SAMPLE_CHECKS := samples-chinook-shell samples-chinook-python samples-sakila \
  samples-sakila-actions samples-calibre samples-demo

.PHONY: test-samples $(SAMPLE_CHECKS)
test-samples: $(EXTENSION)
	@for sample in $(SAMPLES); do test -f "$(DATA)/$$sample" || { \
	  echo 'usage: make test-samples DATA=FOLDER, with $(SAMPLES)' >&2; exit 2; }; done
	@MAKE='$(MAKE)' $(WITH_SQLITE_SHELL) test/run-checks.sh $(SAMPLE_CHECKS)

samples-chinook-shell: $(EXTENSION)
	@test/hosts/chinook/shell.sh $(EXTENSION) "$(DATA)"

samples-chinook-python: $(EXTENSION)
	@PYTHONPATH=test/hosts $(SYSTEM_PYTHON) -B test/hosts/chinook/python.py $(EXTENSION) "$(DATA)"

samples-sakila: $(EXTENSION)
	@$(SYSTEM_PYTHON) -B test/hosts/sakila.py $(EXTENSION) "$(DATA)"

samples-sakila-actions: $(EXTENSION)
	@$(SYSTEM_PYTHON) -B test/hosts/sakila_actions.py $(EXTENSION) "$(DATA)"

samples-calibre: $(EXTENSION)
	@$(SYSTEM_PYTHON) -B test/hosts/calibre.py $(EXTENSION) "$(DATA)"

samples-demo: $(EXTENSION)
	@test/hosts/demo.sh $(EXTENSION) "$(DATA)"
