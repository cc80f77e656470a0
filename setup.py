"""Packaging for both colcon and pip."""

from glob import glob

from setuptools import find_packages, setup

# The wheels are community builds for these platforms only. Never put them over a sourced ROS 2.
WHEELS_EXIST = (
    'sys_platform == "linux" and platform_machine == "x86_64" and python_version < "3.14"'
)
MESSAGES = ['diagnostic', 'geometry', 'nav', 'sensor', 'std', 'trajectory', 'visualization']
KILTED_WHEELS = [
    'ros-rclpy[fastrtps]==9.1.2',
    'ros-rosgraph-msgs==2.3.0',
    'ros-std-srvs==5.5.1',
    *(f'ros-{name}-msgs==5.5.1' for name in MESSAGES),
]
JAZZY_WHEELS = [
    'ros-jazzy-rclpy[fastrtps]==7.1.6',
    'ros-jazzy-rosgraph-msgs==2.0.3',
    'ros-jazzy-std-srvs==5.3.6',
    *(f'ros-jazzy-{name}-msgs==5.3.6' for name in MESSAGES),
]
NODES = ['world', 'robot', 'monitor', 'planner', 'follower', 'crew', 'driver', 'testbed']
NODES += ['onboard', 'watcher', 'web', 'audit']

setup(
    name='fence_patrol',
    version='0.1.0',
    description='Optimal fence patrolling with two-speed robots, for ROS 2',
    license='Apache-2.0',
    maintainer='The fence_patrol developers',
    python_requires='>=3.10',
    packages=find_packages(include=['fence_patrol', 'fence_patrol.*']),
    package_data={'fence_patrol': ['py.typed'], 'fence_patrol.views.page': ['assets/*']},
    data_files=[
        ('share/ament_index/resource_index/packages', ['resource/fence_patrol']),
        ('share/fence_patrol', ['package.xml']),
        ('share/fence_patrol/launch', glob('launch/*.launch.py')),
        *(
            (f'share/fence_patrol/{folder}', glob(f'{folder}/*.*'))
            for folder in ('config', 'config/audit', 'config/audit/logs', 'examples')
        ),
    ],
    install_requires=[
        'defusedxml>=0.7',
        'gpxpy>=1.4',
        'matplotlib>=3.5',
        'numpy>=1.21',
        'pymap3d>=2.7',
        'PyYAML>=5.4',
        'rich>=11',
        'scipy>=1.8',
        'shapely>=1.8',
    ],
    extras_require={
        'ros': [f'{wheel}; {WHEELS_EXIST}' for wheel in KILTED_WHEELS],
        'jazzy': [f'{wheel}; {WHEELS_EXIST}' for wheel in JAZZY_WHEELS],
        'fast': ['numba>=0.57', 'orjson>=3.6'],
        'gis': ['pyogrio>=0.7', 'pyproj>=3.3'],
        'mavlink': ['pymavlink>=2.4.50'],
        'testbed': ['mujoco>=3.1'],
        'web': ['aiohttp>=3.8'],
        'record': ['mcap>=1.6', 'rosbags>=0.10', 'zstandard>=0.18'],
        'docs': [
            'myst-parser',
            'sphinx',
            'sphinx-argparse',
            'sphinx-copybutton',
            'sphinx-rtd-theme',
        ],
        'test': ['pytest', 'pytest-xdist'],
        'dev': [
            'build',
            'dask[distributed]',
            'deno==2.9.8',
            'ipykernel',
            'mypy==2.5.0',
            'nbclient',
            'playwright',
            'pytest',
            'pytest-xdist',
            'ruff==0.17.8',
            'simpy',
            'types-defusedxml',
            'types-PyYAML',
        ],
    },
    entry_points={
        'console_scripts': [
            'fence-patrol = fence_patrol.cli.main:main',
            *(f'fence_{name} = fence_patrol.nodes.entry:{name}' for name in NODES),
        ],
    },
)
