# Needs only Python 3.11 or later. Each target sets up .venv from requirements.lock if it must.
PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready

.PHONY: install reproduce-all run-lot-sizing run-studies run-the-rest check test lint benchmark docs lock

install: $(READY)

$(READY): pyproject.toml requirements.lock
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement requirements.lock
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@

# A run compiles and draws on one core, so three run side by side to keep the others busy.
LOT_SIZING := configs/capacitated
STUDIES := configs/studies configs/benchmarks
reproduce-all: $(READY)
	$(MAKE) --no-print-directory --jobs 3 run-lot-sizing run-studies run-the-rest
	$(BIN)/invsim report

run-lot-sizing: CONFIGS := $(LOT_SIZING)
run-studies: CONFIGS := $(STUDIES)
run-the-rest: CONFIGS := $(filter-out $(LOT_SIZING) $(STUDIES),$(patsubst %/,%,$(dir $(wildcard configs/*/.))))
run-lot-sizing run-studies run-the-rest:
	$(BIN)/invsim run $(CONFIGS)

check: $(READY)
	$(BIN)/invsim check --strict

test: $(READY)
	$(BIN)/pytest --quiet --numprocesses auto

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(READY)
	$(BIN)/python docs/generate.py

# Other packages, for comparison, in an environment of their own.
.venv-peers/ready: experiments/peers.txt
	$(PYTHON) -m venv .venv-peers
	.venv-peers/bin/python -m pip install --quiet --requirement experiments/peers.txt
	# stockpyl's solver for serial chains runs only on numpy 1.
	.venv-peers/bin/python -m pip install --quiet --upgrade --target .venv-peers/old-numpy numpy==1.26.4
	touch $@

benchmark: $(READY) .venv-peers/ready
	for script in experiments/benchmark_*.py; do echo $$script; $(BIN)/python $$script || exit; done

# After a change to the dependencies in pyproject.toml. Needs uv.
lock:
	uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --quiet --output-file requirements.lock
