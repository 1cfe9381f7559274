# Every target sets up .venv by itself. Results go to OUT.
PYTHON ?= python3
VENV ?= .venv
OUT ?= results
BIN := $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
WTUC := $(BIN)/wtuc
INSTALLED := $(VENV)/.installed
LOCK := requirements.lock
PINS ?= --constraint $(LOCK)
# Most installed modules are never imported, so bytecode is written on the first import.
PIP_INSTALL = $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile $(PINS)
unexport PYTHONDONTWRITEBYTECODE
TOO_OLD := wtuc needs Python 3.11 or later, and $(PYTHON) is %s. Name a newer one, as in: make PYTHON=python3.12

ALGORITHMS := ga nbabc nbabc_ls nbabc_gc
PAPER := $(ALGORITHMS) $(ALGORITHMS:%=%_ramp)
PAPER_RESULTS := $(PAPER) nbabc_gc_exact nbabc_gc_ramp_exact

CASES ?= *
METHODS ?= lagrangian
BOUND_SECONDS ?= 5
LIBRARY = --set "system.pglib='$(CASES)'" --out $(OUT)/pglib

DAYS ?= 366
START ?= 2020-01-01

.PHONY: help install paper wind year ranking tuning scaling pglib test lint bench agreement
.PHONY: year-network network lock minimum newest batch-tests

help:
	@echo "make paper    run the paper's eight experiments, prove both optima, write the report"
	@echo "make wind     plan for a large farm in three ways, and replay the plans on fresh wind"
	@echo "make year     roll through RTS-GMLC's 2020 in five ways; RTS=path names your clone"
	@echo "              make year-network does so with its network and without; START=, DAYS= cut both"
	@echo "make ranking  test the paper's ranking at equal effort, under each repair"
	@echo "make tuning   the paper's study of colony size, limit, psi and alpha"
	@echo "make scaling  five algorithms on 10 to 100 units"
	@echo "make pglib    solve the 56 cases of pglib-uc, and write one report"
	@echo "make network  solve UnitCommitment.jl's networks; UCJL=path names your copy of them"
	@echo "make test     run the tests"
	@echo "make lint     run ruff, mypy and import-linter"
	@echo "make newest   run the tests on the newest versions, in place of those in $(LOCK)"
	@echo "make lock     write $(LOCK) anew, with the newest versions"
	@echo "make minimum  run the paper on the oldest versions that pyproject.toml allows"
	@echo "make bench    list the benchmarks, or run some with BENCH=\"peers scale\""
	@echo "make install  only set up $(VENV)"

install: $(INSTALLED)

$(INSTALLED): pyproject.toml $(LOCK)
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and '$(TOO_OLD)' % sys.version.split()[0])"
	@echo "Installing into $(VENV)"
	@$(PYTHON) -m venv $(VENV)
	@$(PIP_INSTALL) --editable .
	@echo done > $@

# An extra of pyproject.toml.
$(INSTALLED)-%: $(INSTALLED)
	@echo "Installing the extra $*"
	@$(PIP_INSTALL) --editable ".[$*]"
	@echo done > $@

lock: $(INSTALLED)-dev
	$(BIN)/uv pip compile pyproject.toml --universal --python-version 3.11 --upgrade --quiet \
		--extra dev --extra pglib --no-header --no-annotate --output-file $(LOCK)

paper: $(INSTALLED)
	$(WTUC) run $(PAPER:%=configs/%.yaml) --out $(OUT) --quiet
	$(WTUC) solve configs/nbabc_gc.yaml --out $(OUT) --quiet
	$(WTUC) solve configs/nbabc_gc_ramp.yaml --out $(OUT) --quiet
	$(WTUC) compare $(PAPER_RESULTS:%=$(OUT)/%) --out $(OUT)/comparison --full

wind: $(INSTALLED)
	$(WTUC) run $(wildcard configs/wind/*.yaml) --out $(OUT)/wind
	$(WTUC) replay $(OUT)/wind --outcomes 500
	$(WTUC) compare $(OUT)/wind

# The configs are copied with the path of the user's clone in them.
year year-network: $(INSTALLED)
	$(if $(RTS),,$(error name your clone of github.com/GridMod/RTS-GMLC, as in: make $@ RTS=path))
	@mkdir -p $(OUT)/$@
	@for config in year year_network; do \
		sed "s|\.\./RTS-GMLC|$$(cd "$(RTS)" && pwd)|" configs/$$config.yaml > $(OUT)/$@/$$config.yaml; \
	done
	$(WTUC) run $(OUT)/$@/$(subst -,_,$@).yaml --out $(OUT)/$@ \
		--set system.load.start=$(START) --set system.load.hours=$$((24 * $(DAYS)))
	$(WTUC) compare $(OUT)/$@

network: $(INSTALLED)-dev
	$(if $(UCJL),,$(error name UnitCommitment.jl's instances/matpower, as in: make network UCJL=path))
	WTUC_UCJL="$(UCJL)" $(BIN)/python -m benchmarks network

ranking: ranking-sparing ranking-strict ranking-minimal

ranking-optima: $(INSTALLED)
	$(WTUC) solve configs/ranking.yaml --time-limit 15 --out $(OUT)/ranking/optima

ranking-%: ranking-optima
	$(WTUC) run configs/ranking.yaml --set repair=$* --out $(OUT)/ranking/$*
	$(WTUC) compare $(OUT)/ranking/$* $(OUT)/ranking/optima

tuning: $(INSTALLED)
	$(WTUC) run $(wildcard configs/tuning/*.yaml) --out $(OUT)/tuning
	$(WTUC) solve configs/nbabc_gc.yaml --out $(OUT)/tuning
	$(WTUC) compare $(OUT)/tuning

scaling: $(INSTALLED)
	$(WTUC) run configs/scaling.yaml --out $(OUT)/scaling
	$(WTUC) solve configs/scaling.yaml --out $(OUT)/scaling
	$(WTUC) compare $(OUT)/scaling

pglib: $(INSTALLED)-pglib
	$(WTUC) run configs/pglib.yaml $(LIBRARY) --runs 1 --set "sweep.algorithm=[$(METHODS)]"
	$(WTUC) solve configs/pglib.yaml $(LIBRARY) --time-limit $(BOUND_SECONDS)
	$(WTUC) compare $(OUT)/pglib

test: $(INSTALLED)-dev
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4

lint: $(INSTALLED)-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: $(INSTALLED)-dev $(INSTALLED)-pglib $(INSTALLED)-egret $(INSTALLED)-pypsa
	$(BIN)/python -m benchmarks $(BENCH)

agreement: $(INSTALLED)-dev $(INSTALLED)-pglib $(INSTALLED)-egret
	$(BIN)/python -m benchmarks.agreement

newest:
	$(RM) -r $(VENV)-newest
	$(MAKE) test VENV=$(VENV)-newest PINS=

# The cluster's tests come too, as Dask and joblib's backend have no part in the paper.
minimum:
	$(MAKE) paper batch-tests VENV=$(VENV)-minimum OUT=$(VENV)-minimum/results \
		PINS="$$($(PYTHON) .ci/minimum_versions.py) pytest hypothesis psutil"

batch-tests: $(INSTALLED)
	$(BIN)/python -m pytest tests/batch
