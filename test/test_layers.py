"""Imports go one way."""

import ast
import graphlib
import re
import subprocess
import sys
from pathlib import Path

import pytest

import fence_patrol

ROOT = Path(fence_patrol.__file__).parent
# Each part imports only those before it.
PARTS = """core errors extras stop model rules acceleration files planner modes options monitor
    world simulation hardware analysis missions tracks auditing views studies bringup nodes cli"""
PARTS = PARTS.split()


def module_of(path):
    return '.'.join(path.relative_to(ROOT.parent).with_suffix('').parts).removesuffix('.__init__')


def imports_of(path):
    """Every name that a file imports, also inside functions."""
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f'{path} has a relative import'
            yield node.module
            yield from (f'{node.module}.{alias.name}' for alias in node.names)


IMPORTS = {module_of(path): set(imports_of(path)) for path in ROOT.rglob('*.py')}


def importers(package):
    """The parts that import anything of this package."""
    return {
        module.split('.')[1]
        for module, names in IMPORTS.items()
        if module != 'fence_patrol' and any(f'{n}.'.startswith(f'{package}.') for n in names)
    }


def test_every_part_has_its_place_in_the_order():
    assert {m.split('.')[1] for m in IMPORTS if '.' in m} == {*PARTS, '__main__'}


@pytest.mark.parametrize('part', PARTS)
def test_a_part_is_imported_only_by_those_above_it(part):
    assert importers(f'fence_patrol.{part}') <= {*PARTS[PARTS.index(part) :], '__main__'}


def test_only_the_built_in_rules_and_the_view_for_notebooks_are_loaded_by_name_from_below():
    named = {
        (module_of(path), part)
        for path in ROOT.rglob('*.py')
        for part in re.findall(r"'fence_patrol\.(\w+)[\w.]*:\w+'", path.read_text())
    }
    below = {('fence_patrol.model.fleet', 'rules'), ('fence_patrol.model.notebook', 'views')}
    assert named == below


def test_the_world_and_the_monitor_know_nothing_of_each_other():
    assert 'world' not in importers('fence_patrol.monitor')
    assert 'monitor' not in importers('fence_patrol.world')


def test_no_files_import_each_other_in_a_circle():
    graph = {module: names & set(IMPORTS) - {'fence_patrol'} for module, names in IMPORTS.items()}
    assert 'fence_patrol.acceleration.compiling' in graph['fence_patrol.world.kernel.bouncing']
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(graph)


def test_only_nodes_import_ros_and_only_views_plot():
    assert (importers('rclpy'), importers('matplotlib')) == ({'nodes'}, {'views'})
    messages = {name for names in IMPORTS.values() for name in names if name.endswith('.msg')}
    assert set().union(*map(importers, messages)) == {'nodes'}


def test_a_short_simulation_loads_no_ros_plotting_or_compiler():
    script = (
        'import sys, fence_patrol as f; f.simulate(f.load_fleet("default")); '
        'print(sorted({"rclpy", "matplotlib", "numba", "scipy"} & set(sys.modules)))'
    )
    assert subprocess.check_output([sys.executable, '-c', script], text=True) == '[]\n'


def test_the_command_line_starts_without_the_libraries_of_maps():
    script = (
        'import sys; from fence_patrol.cli.main import make_parser; make_parser(); '
        'print(sorted({"pymap3d", "shapely", "scipy"} & set(sys.modules)))'
    )
    assert subprocess.check_output([sys.executable, '-c', script], text=True) == '[]\n'


def test_the_core_needs_only_numpy_and_the_standard_library():
    names = {name for module, found in IMPORTS.items() if '.core' in module for name in found}
    others = {name.split('.')[0] for name in names if not name.startswith('fence_patrol.core')}
    assert others - sys.stdlib_module_names == {'numpy'}


def test_only_acceleration_knows_numba():
    assert importers('numba') == {'acceleration'}


def test_a_plain_run_calls_the_core_and_none_of_the_features():
    fleet, simulate, ran = fence_patrol.load_fleet('default'), fence_patrol.simulate, set()
    sys.setprofile(lambda frame, *_: ran.add(frame.f_globals.get('__name__')))
    try:
        simulate(fleet)
    finally:
        sys.setprofile(None)
    assert {f'fence_patrol.core.{name}' for name in ('partition', 'bouncing', 'idleness')} <= ran
    features = r'fence_patrol.*(batter|incident|events|following|returns|hardware)'
    assert not [name for name in ran if re.match(features, str(name))]
