# Each target makes the environment that it needs in .venv, from pinned versions.
PYTHON ?= python3
BIN := .venv/bin
PANGO := libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0

.PHONY: report test lint bench validate lock pango

report: .venv/run.done
	@$(MAKE) -s pango
	$(BIN)/fsr build

test: .venv/dev.done
	@$(MAKE) -s pango
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal

lint: .venv/dev.done
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/bench.done
	@$(MAKE) -s pango
	$(BIN)/python -m tests.benchmark

# Recomputes the figures in the docs. It needs the real data in ../shared/data, and takes about half an hour.
validate: .venv/dev.done
	$(BIN)/python -m tests.validation

.venv/%.done: requirements/%.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "fsr needs Python 3.11 or later. Try: make PYTHON=python3.11")'
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile --no-deps -r $< -e .
	@# pip would compile on one core, and the libraries' own tests too.
	-@$(BIN)/python -m compileall -qq -j 0 -x '/tests?/' .venv/lib reporter
	touch $@

# The PDF needs Pango, which pip cannot install. If this fails, the build still writes everything else.
pango:
	-@$(BIN)/python -c 'import weasyprint' >/dev/null 2>&1 || { \
		echo "Installing Pango"; \
		if command -v apt-get >/dev/null; then \
			sudo=$$([ "$$(id -u)" = 0 ] || echo sudo); \
			$$sudo apt-get update -qq && $$sudo apt-get install -y -qq $(PANGO); \
		else brew install pango; fi; }

# Pins the newest versions that pyproject.toml allows. Needs uv.
LOCK := uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate pyproject.toml
lock:
	$(LOCK) --upgrade -o requirements/run.txt
	$(LOCK) --upgrade --extra dev -c requirements/run.txt -o requirements/dev.txt
	$(LOCK) --upgrade --extra bench -c requirements/dev.txt -o requirements/bench.txt
