PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed

.PHONY: demo test benchmark

demo: $(READY)
	$(BIN)/catchment demo --out demo --overwrite

test: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/pytest -n 2 --dist loadfile

benchmark: $(READY)
	$(BIN)/python benchmarks/kernel.py

$(READY): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@
