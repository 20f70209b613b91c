PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
FLOORS = build/floors

.PHONY: demo test lint floors certificates

demo: $(VENV)/.package
	mkdir -p build
	$(BIN)/fsos prove examples/claims/paper/motzkin.fsos -o build/motzkin.cert.json
	$(BIN)/fsos check build/motzkin.cert.json --problem examples/claims/paper/motzkin.fsos
	$(BIN)/fsos show build/motzkin.cert.json

test: $(VENV)/.tools
	$(BIN)/pytest -q -n 2

lint: $(VENV)/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict fsos_exact

# The tests, with each dependency at the least version that pyproject.toml allows.
floors:
	$(PYTHON) -m venv --clear $(FLOORS)
	sed -n '/^dependencies/,/^dev/s/.*"\(.*\)>=\(.*\)".*/\1==\2/p' pyproject.toml > $(FLOORS)/pins.txt
	$(FLOORS)/bin/pip install -q -r $(FLOORS)/pins.txt -e ".[dev]"
	$(FLOORS)/bin/pytest -q -n 2

certificates: $(VENV)/.package
	$(BIN)/python examples/regenerate_archive.py

$(VENV)/.package: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install -q -e .
	touch $@

$(VENV)/.tools: $(VENV)/.package
	$(BIN)/pip install -q -e ".[dev]"
	touch $@
