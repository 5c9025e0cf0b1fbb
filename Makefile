# Each target sets up its own environment. For another Blender: make test BPY=5.3 PYTHON=python3.13
PYTHON ?= python3.11
BPY ?= 4.2
VENV ?= .venv-$(BPY)
BIN = $(VENV)/bin
TESTS ?= tests

.PHONY: demo test dist lint bench clean

demo: $(VENV)/.blender
	$(BIN)/python tools/demo.py $(SCENE)

test: $(VENV)/.test
	$(BIN)/pytest -q $(TESTS)

dist: $(VENV)/.blender
	$(BIN)/python tools/addon.py

# mypy needs the package under its own name, whatever the checkout is called.
lint: $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	mkdir -p $(VENV)/source && ln -sfn "$(CURDIR)" $(VENV)/source/sigma_bezier
	cd $(VENV)/source && ../bin/mypy --config-file sigma_bezier/pyproject.toml -p sigma_bezier

bench: $(VENV)/.bench
	$(BIN)/python benchmarks/run.py $(OPTIONS)

clean:
	rm -rf build dist .venv-* *.egg-info

$(VENV)/.blender: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install -q -e ".[blender]" "bpy==$(BPY).*"
	touch $@

$(VENV)/.test $(VENV)/.lint $(VENV)/.bench: $(VENV)/.%: $(VENV)/.blender
	$(BIN)/pip install -q -e ".[blender,$*]" "bpy==$(BPY).*"
	touch $@
