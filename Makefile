PYTHON ?= python3
BIN := .venv/bin
SEEDS ?= 50
MUTANTS ?= 150
SEED ?= 3

.PHONY: demo test javascript evenings mutants bench format docs clean

demo: .venv/installed
	$(BIN)/stellwerk demo

test: .venv/installed-dev javascript
	$(BIN)/ruff format --check .
	$(BIN)/ruff check .
	$(BIN)/mypy
	$(BIN)/mypy firmware
	$(BIN)/mypy benchmarks
	$(BIN)/lint-imports --no-cache
	$(BIN)/pytest -n 2

javascript: node_modules/installed
	node_modules/.bin/biome lint --error-on-warnings --no-errors-on-unmatched
	node_modules/.bin/tsc

evenings: .venv/installed-dev
	STELLWERK_EVENINGS=$(SEEDS) $(BIN)/pytest -n 2 tests/evenings tests/zlb/test_evenings.py tests/neighbours/evenings

mutants: .venv/installed-mutants
	PYTHONHASHSEED=0 $(BIN)/python -m benchmarks.mutants $(MUTANTS) --seed $(SEED)

bench: .venv/installed
	$(BIN)/python -m benchmarks

format: .venv/installed-dev
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

docs: .venv/installed
	$(BIN)/python docs/generate.py

clean:
	rm -rf .venv node_modules .hypothesis .mutants .mypy_cache .pytest_cache .ruff_cache

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Stellwerk needs Python 3.11 or later")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet -c constraints.txt -e .
	touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet -c constraints.txt -e '.[dev]'
	touch $@ .venv/installed

.venv/installed-mutants: .venv/installed-dev
	$(BIN)/pip install --quiet -c constraints.txt -e '.[mutants]'
	touch $@

node_modules/installed: package.json
	npm install --no-package-lock --no-audit --no-fund --ignore-scripts --loglevel=error
	touch $@
