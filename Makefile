# Needs Python 3.11 or later and a C compiler, and for `lint` and `format` the two clang tools.
# Everything else is installed into .venv.

PYTHON ?= python3
CLANG_FORMAT ?= clang-format-19
CLANG_TIDY ?= clang-tidy-19
VENV := $(CURDIR)/.venv
export PATH := $(VENV)/bin:$(PATH)

BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip --quiet --disable-pip-version-check
NATIVE := $(shell find native -type f) CMakeLists.txt
C_FILES := $(shell find native tests examples -name '*.[ch]')

.PHONY: serve setup test test-python test-native lint format bench-tools clean

serve: $(VENV)/built
	@exec $(BIN)/ddsolve serve $(ARGS)

setup: $(VENV)/built $(VENV)/extra-test $(VENV)/extra-lint

test: test-native test-python

test-python: $(VENV)/built $(VENV)/extra-test
	$(BIN)/pytest --numprocesses=auto --maxprocesses=4 --dist=loadfile $(ARGS)

# The 512-bit kernel is compiled to AVX2 instructions in one of the two builds, so that its logic is
# tested on processors without AVX-512 too.
test-native: $(VENV)/extra-test
	$(call sanitized,address,-DDDSOLVE_SANITIZE=address$(comma)undefined -DDDSOLVE_EMULATE_AVX512=ON)
	$(call sanitized,thread,-DDDSOLVE_SANITIZE=thread)

comma := ,
define sanitized
	$(BIN)/cmake -S native -B build/$(1) -G Ninja -DDDSOLVE_TESTS=ON $(2) --log-level=WARNING
	$(BIN)/cmake --build build/$(1) -- --quiet
	$(BIN)/ctest --test-dir build/$(1) --output-on-failure --parallel
endef

lint: $(VENV)/built $(VENV)/extra-lint
	$(BIN)/ruff format --check .
	$(BIN)/ruff check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/hadolint docker/Dockerfile
	$(BIN)/check-jsonschema --builtin-schema vendor.compose-spec docker-compose.yml
	$(CLANG_FORMAT) --dry-run --Werror $(C_FILES)
	find native -name '*.c' | xargs -P 4 -n 1 sh -c '$(CLANG_TIDY) --quiet "$$@" -- \
		-std=c11 -D_DEFAULT_SOURCE -Inative -Inative/include -DDD_KERNEL=portable \
		-DDD_VECTOR_BITS=128 -fno-caret-diagnostics' clang-tidy

format: $(VENV)/extra-lint
	$(BIN)/ruff format .
	$(CLANG_FORMAT) -i $(C_FILES)

bench-tools: $(VENV)/built $(VENV)/extra-bench

clean:
	rm -rf build $(VENV)

$(VENV)/created:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"ddsolve needs Python 3.11 or later. Name one with: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
	$(PIP) install 'pip>=25.1'
	@touch $@

$(VENV)/built: $(VENV)/created pyproject.toml $(NATIVE)
	@echo "Building ddsolve. The first time takes a minute or two."
	$(PIP) install --editable . --config-settings=build-dir=build/python
	@touch $@

$(VENV)/extra-%: $(VENV)/created pyproject.toml
	$(PIP) install --group $*
	@touch $@
