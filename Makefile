# For Debian and Ubuntu. On other systems, follow the README's pip route.

PYTHON ?= python3
BIN := .venv/bin
SUDO := $(if $(filter 0,$(shell id -u)),,sudo)

# Pango lays out the text of the PDFs; OpenSees, which calc 0601 runs, needs BLAS and LAPACK.
SITE_PACKAGES := libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 libblas3 liblapack3
# Ubuntu packages Chromium only as a snap, which a container cannot run; there Playwright fetches its own.
ON_UBUNTU := $(shell grep -qs '^ID=ubuntu' /etc/os-release && echo yes)
TEST_PACKAGES := poppler-utils $(if $(ON_UBUNTU),,chromium)

# Installs those of the given Debian packages that are missing.
define apt
	@missing=$$(for name in $(1); do \
	    dpkg-query -W -f='$${Status}' $$name 2>/dev/null | grep -q 'ok installed' || echo $$name; done); \
	if [ -n "$$missing" ] && command -v apt-get >/dev/null; then \
	    $(SUDO) apt-get update -qq && \
	    $(SUDO) env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $$missing; fi
endef

export NO_MKDOCS_2_WARNING := 1

.PHONY: site serve test test-install fuzz lint site-tools test-tools bench docs sizes

site: site-tools
	$(BIN)/mkdocs build --strict

serve: site-tools
	$(BIN)/mkdocs serve

# The tests start Calcbook hundreds of times, and where Python writes no bytecode each start would compile it anew.
test: test-tools
	$(BIN)/python -m compileall -q plugins
	$(BIN)/pytest -n auto --dist loadfile --no-loadscope-reorder

# Installs the package in clean environments, so it needs the package registry.
test-install: site-tools .venv/dev-installed
	$(call apt,git poppler-utils)
	$(BIN)/pytest tests/install

# Ten times the examples of `make test`, and new ones each time.
fuzz: test-tools
	$(BIN)/pytest -n auto --hypothesis-profile fuzz tests/input/test_fuzz.py tests/engine/test_robustness.py \
		tests/engine/test_quick_way.py \
		tests/engine/test_hard_extremes.py tests/engine/test_system_search.py tests/engine/test_systems.py \
		tests/worked/test_strength_calcs.py

lint: .venv/dev-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: site-tools
	$(BIN)/pip install --quiet --editable '.[bench]'
	$(BIN)/python -m compileall -q plugins
	$(BIN)/python benchmarks/run.py $(ONLY)

docs: test-tools
	$(BIN)/python docs/generate.py
	$(BIN)/python docs/picture.py

sizes: .venv/installed
	$(BIN)/python -m calcbook.units

site-tools: .venv/installed
	$(call apt,$(SITE_PACKAGES))

test-tools: site-tools .venv/dev-installed
	$(call apt,$(TEST_PACKAGES))
	$(if $(ON_UBUNTU),$(BIN)/playwright install --with-deps chromium)

$(BIN)/pip:
	$(call apt,$(shell $(PYTHON) -c 'import ensurepip' 2>/dev/null || \
	    $(PYTHON) -c 'import sys; print("python3.%d-venv" % sys.version_info.minor)'))
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[examples]'
	@touch $@

.venv/dev-installed: .venv/installed
	$(BIN)/pip install --quiet --editable '.[dev]'
	@touch $@
