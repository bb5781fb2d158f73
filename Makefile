PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint lowest baselines

run: .venv/base
	$(BIN)/callwindow

test: .venv/dev
	$(BIN)/python -m tests.compile
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

lowest:
	bash .ci/lowest

baselines: .venv/base
	for district in two-city three-city; do \
	  $(BIN)/callwindow compare --district $$district --planner robust --episodes 30 \
	    $(foreach policy,fifo random lookahead mip learned hindsight,--policy $(policy)) \
	    --out benchmarks/baselines/$$district.json || exit; \
	done
	$(BIN)/callwindow benchmark --policy random --policy lookahead --episodes 2 \
	  --out benchmarks/small-benchmark.json

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/base: pyproject.toml | $(BIN)/pip
	@echo "Installing callwindow into .venv. This happens once."
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@ .venv/base
