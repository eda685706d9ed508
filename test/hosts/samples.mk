# `make test-samples DATA=FOLDER` tests the sqlite3 shell, Python and the demo on public sample
# databases. The folder holds chinook.sql.gz and sakila.sql.gz.

# The system's own, since other builds of Python often cannot load extensions.
SYSTEM_PYTHON ?= /usr/bin/python3
SAMPLE_CHECKS := samples-chinook-shell samples-chinook-python samples-sakila samples-demo

.PHONY: test-samples $(SAMPLE_CHECKS)
test-samples: $(EXTENSION)
	@test -f "$(DATA)/chinook.sql.gz" -a -f "$(DATA)/sakila.sql.gz" || { echo \
	  'usage: make test-samples DATA=FOLDER, with chinook.sql.gz and sakila.sql.gz' >&2; exit 2; }
	@MAKE='$(MAKE)' $(WITH_SQLITE_SHELL) test/run-checks.sh $(SAMPLE_CHECKS)

samples-chinook-shell: $(EXTENSION)
	@test/hosts/chinook/shell.sh $(EXTENSION) "$(DATA)"

samples-chinook-python: $(EXTENSION)
	@PYTHONPATH=test/hosts $(SYSTEM_PYTHON) -B test/hosts/chinook/python.py $(EXTENSION) "$(DATA)"

samples-sakila: $(EXTENSION)
	@$(SYSTEM_PYTHON) -B test/hosts/sakila.py $(EXTENSION) "$(DATA)"

samples-demo: $(EXTENSION)
	@test/hosts/demo.sh $(EXTENSION) "$(DATA)"
