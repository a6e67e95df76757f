PYTHON ?= python3
BIN := .venv/bin

.PHONY: setup reproduce test lint lab bench site

setup: .venv/ready

.venv/ready: pyproject.toml requirements.lock
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("primerace needs Python 3.11 or later; try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint requirements.lock --editable ".[dask,lab,test]"
	touch $@

# For example: make reproduce ARGS="--only 00-08"
reproduce: setup
	$(BIN)/primerace reproduce $(ARGS)

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

test: lint
	$(BIN)/pytest $(ARGS)

# In a container one is often root, and Jupyter then asks for a flag.
lab: setup
	PATH="$(CURDIR)/$(BIN):$$PATH" jupyter lab $(if $(filter 0,$(shell id -u)),--allow-root) $(ARGS) notebooks/00_overview.ipynb --ServerApp.root_dir=.

bench: setup
	$(BIN)/python benchmarks/run.py $(ARGS)

site: setup
	$(BIN)/python scripts/build_site.py site
