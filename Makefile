# Every target sets up what it needs in .venv/. A sourced ROS 2 is used as it is;
# without one, the ROS 2 wheels come from PyPI.

PYTHON ?= python3

SOURCED := $(shell test -n "$$AMENT_PREFIX_PATH" && $(PYTHON) -c 'import rclpy' 2>/dev/null && echo yes)
ifeq ($(SOURCED),yes)
  VENV := .venv/sourced
  VENV_FLAGS := --system-site-packages
  EXTRAS := fast,gis,mavlink,record,web
  # The distribution's messages are compiled against its own major version of numpy.
  PINS := $(shell $(PYTHON) -c 'import numpy; print("numpy==%s.*" % numpy.__version__[0])')
  # numba fails to load beside the older coverage that comes with colcon.
  PINS += coverage>=7.6.1
else
  VENV := .venv/wheels
  EXTRAS := fast,gis,mavlink,record,ros,web
endif

# Another environment's ROS wheels leave this mark, which would keep ours from loading.
unexport _ROS_WHEELS_BOOTSTRAP_COMPLETE

BIN := $(VENV)/bin
INSTALL = $(BIN)/python -m pip install --quiet --disable-pip-version-check $(PINS:%='%')
# A sourced ROS 2 brings pytest plugins that only work with its own pytest.
PYTEST := PYTEST_DISABLE_PLUGIN_AUTOLOAD=1 OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest
PARALLEL := -p xdist.plugin -n 3 --dist worksteal

JAZZY := .venv/jazzy
JAZZY_PYTEST := $(subst $(VENV),$(JAZZY),$(PYTEST))

.PHONY: demo docs test test-all test-slow test-jazzy test-gazebo test-thorough chromium lint install benchmark pictures clean
# Tests that drive bases in real time need the machine to themselves.
.NOTPARALLEL:

demo: install
	$(BIN)/fence-patrol run default --speed 10 --duration 250 --plot demo.png

test: lint
	$(PYTEST) $(PARALLEL) -m 'not slow and not alone and not gazebo'

# The slow tests, which `make test` leaves out.
test-all: test-slow test-jazzy

test-slow: $(VENV)/.dev chromium
	$(PYTEST) $(PARALLEL) --install -m 'slow and not alone'
	$(PYTEST) -m alone

test-thorough: $(VENV)/.dev
	$(PYTEST) $(PARALLEL) --thorough --install -m 'thorough and not gazebo and not alone'
	$(PYTEST) --thorough -m 'thorough and alone'

SUDO := $(if $(filter 0,$(shell id -u)),,sudo)
chromium:
	@command -v chromium || command -v chromium-browser || command -v google-chrome || \
	  { $(SUDO) apt-get update -qq && $(SUDO) apt-get install -qq -y --no-install-recommends chromium; }

ifeq ($(SOURCED)$(shell uname -sm),Linux x86_64)
test-jazzy: $(JAZZY)/.dev
	$(JAZZY_PYTEST) $(PARALLEL) test/nodes -m '(jazzy or not slow) and not alone and not gazebo'
	$(JAZZY_PYTEST) test/nodes -m 'jazzy and alone'
else
test-jazzy:
	@echo "Skipped Jazzy's wheels: they need Linux x86_64, and a shell with no ROS 2 sourced."
endif

GAZEBO := $(CURDIR)/.venv/gazebo
test-gazebo: $(VENV)/.dev $(GAZEBO)/.bridge
	GAZEBO_PREFIX=$(GAZEBO) $(PYTEST) -m gazebo

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	DENO_NO_UPDATE_CHECK=1 $(BIN)/deno lint --quiet
	DENO_NO_UPDATE_CHECK=1 $(BIN)/deno fmt --quiet --check

docs: $(VENV)/.docs
	$(BIN)/python -m sphinx --quiet --fail-on-warning --keep-going --fresh-env docs build/docs
	@echo 'Open build/docs/index.html'

install: $(VENV)/.user

benchmark: $(VENV)/.dev
	$(BIN)/python -m benchmarks

pictures: install
	$(BIN)/fence-patrol simulate default --duration 150 --plot docs/images/default.gif
	$(BIN)/fence-patrol simulate default --duration 250 --plot docs/images/default.png
	$(BIN)/fence-patrol simulate leave_and_return --duration 440 --plot docs/images/leave_and_return.png
	$(BIN)/fence-patrol simulate compound --mode circling --duration 600 --plot docs/images/compound.png
	$(BIN)/fence-patrol plan default --mode delivery --plot docs/images/plan.png
	$(BIN)/fence-patrol plan solar_farm --plot docs/images/solar_farm.png
	$(BIN)/fence-patrol analyze default --plot docs/images/analyze.png
	$(BIN)/fence-patrol audit --example --plot docs/images/audit.png
	sed -n '/^# patient.py/,/^```/{/^```/!p}' docs/how-to/comparing.md > $(VENV)/patient.py
	$(BIN)/fence-patrol compare identical --rules reverse creep talk $(VENV)/patient.py:Patient \
		--runs 5 --periods 100 --plot docs/images/compare.png

clean:
	rm -rf .venv build dist demo.png *.egg-info

$(VENV)/.user: setup.py
	$(PYTHON) -m venv $(VENV_FLAGS) $(VENV)
	$(INSTALL) --editable '.[$(EXTRAS)]'
	@touch $@

$(VENV)/.docs: $(VENV)/.user
	$(INSTALL) --editable '.[docs]'
	@touch $@

# The tests start hundreds of processes. Under PYTHONDONTWRITEBYTECODE each would compile our code.
$(VENV)/.dev: $(VENV)/.user
	$(INSTALL) --editable '.[$(EXTRAS),testbed,dev]'
	$(BIN)/python -m compileall -q fence_patrol
	@touch $@

# Gazebo comes from conda-forge, and draws its lidars' scans with Mesa. The tests' bridge runs on
# Gazebo's Python, with the ROS 2 wheels.
$(GAZEBO)/.bridge:
	@command -v micromamba || { echo 'make test-gazebo needs micromamba'; exit 1; }
	@dpkg -s libegl1 libgl1-mesa-dri >/dev/null 2>&1 || { $(SUDO) apt-get update -qq && \
	  $(SUDO) apt-get install -qq -y --no-install-recommends libegl1 libgl1-mesa-dri; }
	micromamba create --quiet --yes --prefix $(GAZEBO) --override-channels --channel conda-forge \
	  python=3.11 gz-sim=10.1.0 gz-transport-python gz-msgs-python gz-tools
	$(GAZEBO)/bin/python -m venv --system-site-packages $(GAZEBO)/bridge
	$(GAZEBO)/bridge/bin/python -m pip install --quiet --disable-pip-version-check \
	  'ros-rclpy[fastrtps]==9.1.2' ros-rosgraph-msgs==2.3.0 ros-nav-msgs==5.5.1 ros-sensor-msgs==5.5.1
	@touch $@

$(JAZZY)/.dev: setup.py
	$(PYTHON) -m venv $(JAZZY)
	$(subst $(VENV),$(JAZZY),$(INSTALL)) --editable '.[jazzy,record,testbed,test,web]'
	@touch $@
