# Short names for what CMake and the scripts in .ci/ do. Each installs the Debian 12 packages that
# it needs and that are missing.

BUILD := build/optimised
BENCH := run warehouse --policy sliding-gen,sliding-rc,mark-sweep,boehm --threads 1,2,4,8

# Debian's own, which sees Debian's Matplotlib.
PYTHON := /usr/bin/python3

.PHONY: all bench results test clean

all:
	@.ci/install-packages build
	cmake -S . -B $(BUILD) -DCMAKE_BUILD_TYPE=Release -DCMAKE_RULE_MESSAGES=OFF --log-level=NOTICE
	MAKEFLAGS=--no-print-directory cmake --build $(BUILD) --parallel $$(nproc)

bench: all
	$(BUILD)/bin/slidegc $(BENCH)

# The papers' experiments, for docs/claims.md: make results PAPERS=rc-hybrid RUNS=20 SCALE=4
results: all
	@.ci/install-packages results
	PYTHONPATH=bench $(PYTHON) -B -m claims --slidegc $(BUILD)/bin/slidegc $(PAPERS) \
	    $(RUNS:%=--runs %) $(SCALE:%=--scale %) $(THREADS:%=--threads %) $(if $(PAGE_ONLY),--page-only)

# All of CI, or a part: make test STAGES="format release"
test:
	@.ci/stages $(STAGES)

clean:
	rm -rf build
