PYTHON ?= python3
TARGETS := setup reproduce theorems test lint lab bench site

.PHONY: $(TARGETS)
# The targets share .venv.
.NOTPARALLEL:

# For example: make reproduce ARGS="--only 00-08"
$(TARGETS):
	@$(PYTHON) scripts/make.py $@ $(ARGS)
