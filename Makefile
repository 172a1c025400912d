# `make` builds the environment and every table and figure. `make help` lists the rest.

PYTHON ?= python3
VENV ?= .venv
CORES ?= all
ARGS ?=

# Round as an older x86-64 processor would, with no fused multiply-add and no wide vectors.
ifdef ELSEWHERE
export NUMBA_CPU_NAME := generic
export NPY_DISABLE_CPU_FEATURES := X86_V3 X86_V4 AVX512_ICL AVX512_SPR
export OPENBLAS_CORETYPE := Nehalem
endif

READY := $(VENV)/sarfima-ready
# Snakemake, with a line a job and a conclusion.
SNAKEMAKE := PYTHONPATH=workflow $(VENV)/bin/python -m toolkit.progress --cores $(CORES)
PYTEST := $(VENV)/bin/pytest --numprocesses auto --dist loadgroup
MEASURE := $(VENV)/bin/snakemake --cores $(CORES) --quiet all -- measure_fingerprints
COMPARE := PYTHONPATH=workflow $(VENV)/bin/python -m toolkit.fingerprints
PAGES := PYTHONPATH=workflow $(VENV)/bin/python -m toolkit.pages

.PHONY: all studies figures refresh small test test-slow lint fingerprints new-fingerprints fresh \
	check bench replication trace pages manuscript report graph env lock targets help clean
.NOTPARALLEL:

all: env ## every paper's tables and figures, the ledger, the numbers and results/replication.html
	@$(SNAKEMAKE) $(ARGS)

studies: new-fingerprints ## the studies, which are slow; then all, to put their numbers with the rest
	@$(SNAKEMAKE) studies $(ARGS)
	@$(SNAKEMAKE) $(ARGS)

figures: env ## redraw every figure from the committed numbers; fits nothing
	@$(SNAKEMAKE) figures $(ARGS) --config recompute=false

refresh: all figures pages graph fresh ## all that a commit must bring up to date, but the studies
	@$(VENV)/bin/snakemake --cores 1 --quiet all -- replication_html # It quotes docs/ledger.md.

pages: env ## fill in the results of README.md and docs/ from the committed numbers
	@$(PAGES)

replication: env ## all, and results/replication.pdf too; needs Chromium or Chrome
	@$(SNAKEMAKE) all replication $(ARGS)
	@echo "The PDF: results/replication.pdf"

trace: export KEY := $(value KEY)
trace: env ## the way from a number back to its data: make trace KEY=tsai-2006/fertility/eta
	@PYTHONPATH=workflow $(VENV)/bin/python -m toolkit.trace "$$KEY"

small: env ## a quick pass through the papers' rules, in build/small
	@$(SNAKEMAKE) --configfile config/small.yaml $(ARGS)

test: env ## the tests, but for the slow ones
	$(PYTEST) -m 'not slow' $(ARGS)

test-slow: env ## the slow tests
	$(PYTEST) -m slow $(ARGS)

lint: env ## style, types, the direction of imports, and Snakemake's lint
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy
	$(VENV)/bin/lint-imports
	$(VENV)/bin/snakemake --lint

fingerprints: env ## fail if the library behaves differently on any study's few fixed cases
	$(MEASURE)
	$(COMPARE)

new-fingerprints: env ## accept a change of behaviour, which makes its studies stale
	$(MEASURE)
	$(COMPARE) --accept

fresh: fingerprints ## fail if a committed output is stale; changes no committed file
	$(VENV)/bin/snakemake --dry-run --quiet rules -- fresh
	$(PAGES) --check

check: env ## rebuild from nothing in build/check, and show each committed number that differs
	rm -rf build/check
	mkdir -p downloads build/check
	ln -s ../../downloads build/check/downloads
	cp -R paper_tables figures build/check
	NUMBA_CACHE_DIR="$(CURDIR)/build/check/kernels" $(SNAKEMAKE) --directory build/check $(ARGS)
	PYTHONPATH=workflow $(VENV)/bin/python -m toolkit.check build/check

bench: env ## time the library against its peers
	$(VENV)/bin/python benchmarks/run.py $(ARGS)
	@$(PAGES)

manuscript: env ## the example manuscript, as results/manuscript/manuscript.pdf; needs LaTeX
	@$(SNAKEMAKE) manuscript
	@echo "The PDF: results/manuscript/manuscript.pdf"

report: all ## a browsable report of the tables and figures, as results/report.html
	$(VENV)/bin/snakemake --report results/report.html

graph: env ## redraw docs/rule-graph.svg; needs Graphviz
	mkdir -p build/graph downloads
	ln -sfn ../../downloads build/graph/downloads
	$(VENV)/bin/snakemake --directory build/graph --rulegraph dot -- all studies > build/graph/rules.dot
	tred build/graph/rules.dot | dot -Grankdir=LR -Tsvg -o docs/rule-graph.svg

targets: env ## list the workflow's targets: each paper, study, table and figure
	@$(VENV)/bin/snakemake --list-target-rules | grep ' ('
	@$(VENV)/bin/snakemake --dry-run --quiet all -- captions 2>&1 | sed -n 's/^Caption of //p'

env: $(READY) ## the environment alone

$(READY): envs/requirements.txt pyproject.toml
	$(PYTHON) -c 'import sys; sys.exit("Python 3.11 or later is needed" if sys.version_info < (3, 11) else 0)'
	test -x $(VENV)/bin/python || $(PYTHON) -m venv $(VENV)
	$(VENV)/bin/python -m pip install --quiet --constraint envs/requirements.txt --editable '.[workflow,dev]'
	touch $@

lock: ## pin what pyproject.toml needs in envs/; ARGS=--upgrade moves the pins
	$(PYTHON) envs/lock.py $(ARGS)

help: ## this list
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' Makefile | expand -t 18

clean: ## remove what git ignores, but for downloads and environments
	rm -rf .snakemake build logs results
