# Each target sets up what it needs in .venv.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: fmus test test-slow lint docs pictures bench energyplus clean

fmus: .venv/.base
	$(BIN)/mediafmu build

test: MARKED := not slow
test-slow: MARKED := slow

# The tests start hundreds of processes, which would each compile the sources and start threads.
test test-slow: .venv/.test
	$(BIN)/python -m compileall -q media fmus build_scripts mediafmu
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n auto --dist worksteal -m "$(MARKED)"

lint: .venv/.test
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

docs: .venv/.docs
	$(BIN)/mkdocs build

# The tests run the pages' own code, which draws the pictures.
pictures: .venv/.test
	mkdir -p out
	$(BIN)/python -m pytest tests/test_docs.py -k "examples and (README or tutorial)" --basetemp out/pictures
	cp $$(find out/pictures -type f -name "*.png") docs/images

bench: .venv/.bench
	$(BIN)/python -m benchmarks
	$(BIN)/python -m benchmarks.accuracy

energyplus: .venv/.energyplus
	$(BIN)/python examples/energyplus/run.py

clean:
	rm -rf .venv dist out

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.base: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

# One extra of pyproject.toml.
.venv/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	@touch $@
