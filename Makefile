PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test

demo: .venv/installed
	$(BIN)/rbd paths models/bridge.yaml
	$(BIN)/rbd expression models/bridge.yaml
	$(BIN)/rbd evaluate models/bridge.yaml
	$(BIN)/rbd evaluate models/bridge.yaml --semantics possibility
	mkdir -p build
	$(BIN)/rbd draw models/bridge.yaml -o build/bridge.svg

test: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/pytest -q -n auto --maxprocesses 4

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@ .venv/installed
