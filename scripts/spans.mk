# Compares the scanners' function spans with those of independent parsers, and fails below MIN percent.
#   make check-spans SRC=folder [MIN=99.9] [READ_AS=cpp] [PYTHON=python3.13]
# READ_AS reads every file as that language, whatever its extension. docs/front-ends.md lists the parsers.

.PHONY: check-spans
check-spans: export COGNATE_SPANS_SRC = $(SRC)
check-spans: export COGNATE_SPANS_MIN = $(or $(MIN),99.5)
check-spans: export COGNATE_SPANS_READ_AS = $(READ_AS)
check-spans: export COGNATE_SPANS_PYTHON = $(or $(PYTHON),python3)
check-spans: export NODE_PATH = $(CURDIR)/target/tools/spans/node_modules
check-spans: ## Compare the scanners with independent parsers: make check-spans SRC=folder
	$(if $(SRC),,$(error Name a folder of source code: make check-spans SRC=folder))
	$(CARGO) test --locked --lib spans_agree_with_independent_parsers -- --ignored --nocapture
