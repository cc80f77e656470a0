"""Imports go one way."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import fence_patrol

ROOT = Path(fence_patrol.__file__).parent
LAYERS = [
    'model',
    'files',
    'planner',
    'monitor',
    'world',
    'hardware',
    'analysis',
    'views',
    'bringup',
    'nodes',
    'cli',
]


@pytest.mark.parametrize('layer', LAYERS)
def test_a_layer_imports_only_those_below_it(layer):
    above = {f'fence_patrol.{name}' for name in LAYERS[LAYERS.index(layer) + 1 :]}
    forbidden = above | ({'rclpy'} if layer != 'nodes' else set())
    forbidden |= {'matplotlib'} if layer != 'views' else set()
    paths = list((ROOT / layer).rglob('*.py'))
    assert len(paths) > 1
    for path in paths:
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                for name in [getattr(node, 'module', '') or '', *(a.name for a in node.names)]:
                    assert not any(f'{name}.'.startswith(f'{f}.') for f in forbidden), path


def test_a_short_simulation_loads_no_ros_plotting_or_compiler():
    script = (
        'import sys, fence_patrol as f; f.simulate(f.load_fleet("default")); '
        'print(sorted({"rclpy", "matplotlib", "numba", "scipy"} & set(sys.modules)))'
    )
    assert subprocess.check_output([sys.executable, '-c', script], text=True) == '[]\n'
