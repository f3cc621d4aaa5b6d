PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: drill test lint lint-js bench mutants pictures keep-release system system-test

# An installed node has its bytecode. Without it, every program that a test starts compiles the project again.
test bench: export PYTHONDONTWRITEBYTECODE =

drill: $(VENV)/.product
	$(BIN)/tagboard drill

test: system lint
	$(BIN)/pytest -q -n 3 --dist worksteal

lint: $(VENV)/.tools lint-js
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

lint-js: node_modules/.installed
	npm run -s lint
	npm run -s types

bench: system $(VENV)/.tools
	$(BIN)/tagboard bench

system-test: $(VENV)/.tools
	$(BIN)/python -m tests.system

mutants: $(VENV)/.tools
	$(BIN)/python -m tests.mutants

pictures: system $(VENV)/.tools
	$(BIN)/python -m tests.pictures

keep-release: $(VENV)/.tools
	$(BIN)/python -m tests.releases.keep $(COMMIT)

system:
	@bash .ci/system-packages

$(VENV)/.product: pyproject.toml requirements.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install -q -r requirements.txt -e .
	touch $@

$(VENV)/.tools: $(VENV)/.product requirements-test.txt | system
	$(BIN)/pip install -q -r requirements-test.txt
	touch $@

node_modules/.installed: package.json package-lock.json | system
	npm ci --include=dev
	touch $@
