"""Installs into clean environments outside the checkout. They need PyPI, so `--install` asks."""

import json
import os
import shutil
import subprocess
import sys
import uuid
from pathlib import Path

import pytest
from support.marks import thorough
from support.ros import WHEELS_EXIST

pytestmark = pytest.mark.slow

ROOT = Path(__file__).resolve().parents[1]
WITHOUT_ROS = ['monitor/test_observer.py', 'planner/test_schedules.py']
# What a sourced ROS 2, or this environment's ROS wheels, would leak into another Python.
LEAKS = (
    'PYTHON',
    'PYTEST',
    'AMENT',
    'COLCON',
    'LD_LIBRARY_PATH',
    '_ROS_WHEELS',
    'ROS_DISTRO',
    'GIT_',
)


class Sandbox:
    """A copy of the sources, and a new virtual environment."""

    def __init__(self, folder):
        self.folder, self.source, self.bin = (
            folder,
            folder / 'src/fence_patrol',
            folder / '.env/bin',
        )
        litter = shutil.ignore_patterns(
            '.*', 'build', 'dist', 'install', 'log', '*.egg-info', '__py*'
        )
        shutil.copytree(ROOT, self.source, ignore=litter)
        self.call(sys.executable, '-m', 'venv', self.bin.parent)

    def call(self, *words, status=0):
        clean = {name: v for name, v in os.environ.items() if not name.startswith(LEAKS)}
        done = subprocess.run(
            words, cwd=self.folder, env=clean, capture_output=True, text=True, timeout=600
        )
        assert done.returncode == status, done.stdout + done.stderr
        return done

    def build(self, kind):
        self.call(sys.executable, '-m', 'build', f'--{kind}', '--outdir', 'dist', self.source)
        shutil.rmtree(self.source / 'fence_patrol')
        return next((self.folder / 'dist').iterdir())

    def install(self, *requirements):
        self.call(self.bin / 'pip', 'install', '--no-compile', *requirements)

    def assert_runs(self, *command):
        words = ['run', 'algorithm2', '--speed=max', '--duration=40', '--json', '--wait=100']
        words += ['--patience=100', f'--namespace=install_{uuid.uuid4().hex}']
        command = command or [self.bin / 'fence-patrol']
        result = json.loads(self.call(*command, *words).stdout)
        assert result['idleness'] == pytest.approx(21 / 23, abs=1e-6)
        self.assert_is_whole(*command)

    def assert_is_whole(self, *command):
        """It has every bundled fleet, the audit's example, and every part of the pages."""
        listed = ' '.join(self.call(*command, '--help').stdout.split()).rpartition(': ')[2]
        assert set(listed.split(', ')) == {path.stem for path in ROOT.glob('config/*.yaml')}
        self.call(*command, 'simulate', 'compound', '--duration=9', '--plot=page.html')
        assert 'circling' in self.call(*command, 'size', 'depot').stdout  # It needs its survey.
        self.call(*command, 'audit', '--example', '--plot=report.html')
        page = ''.join((self.folder / name).read_text() for name in ('page.html', 'report.html'))
        for asset in ROOT.glob('fence_patrol/views/page/assets/*.*s'):
            lines = (x for x in asset.read_text().splitlines() if not x.startswith('import '))
            assert max(lines, key=len).removeprefix('export ') in page


@pytest.fixture
def sandbox(request, tmp_path):
    if not request.config.getoption('--install'):
        pytest.skip('needs PyPI: pass --install, as make test-all does')
    if not WHEELS_EXIST:
        pytest.skip('there are no ROS 2 wheels for this platform')
    yield Sandbox(tmp_path)
    shutil.rmtree(tmp_path / '.env')


def test_the_wheel_works_without_ros_on_numpy_1_and_then_with_ros(sandbox):
    wheel, command = sandbox.build('wheel'), sandbox.bin / 'fence-patrol'
    sandbox.install(wheel, 'pytest', *(['numpy<2'] if sys.version_info < (3, 13) else []))
    for words in (
        'simulate --plot p.png',
        'plan',
        'analyze',
        'tune identical',
        'sweep --fleets 1',
    ):
        assert sandbox.call(command, *words.split()).stdout
    assert 'pip install ".[ros]"' in sandbox.call(command, 'run', status=1).stderr
    sandbox.call(
        sandbox.bin / 'pytest',
        '-q',
        '-m',
        'not slow',
        *(sandbox.source / 'test' / part for part in WITHOUT_ROS),
    )
    installed = sandbox.bin.parent / 'share/fence_patrol/examples'
    for script in ROOT.glob('examples/*.py'):
        assert sandbox.call(sandbox.bin / 'python', installed / script.name).stdout
    sandbox.install(f'{wheel}[ros]')
    sandbox.assert_runs()


def test_the_sdist(sandbox):
    sandbox.install(sandbox.build('sdist'))
    sandbox.assert_is_whole(sandbox.bin / 'fence-patrol')


@pytest.mark.parametrize('with_ros', [False, thorough(True)])
def test_a_git_url_and_colcon(sandbox, with_ros):
    extras, check = ('[ros]', sandbox.assert_runs) if with_ros else ('', sandbox.assert_is_whole)
    git = [
        'git',
        '-C',
        sandbox.source,
        '-c',
        'user.name=test',
        '-c',
        'user.email=test@test.invalid',
    ]
    for words in ('init', 'add .', 'commit --no-gpg-sign -m all'):
        sandbox.call(*git, *words.split())
    # colcon's --symlink-install needs `setup.py develop`, which setuptools 80 dropped.
    colcon = ['colcon-core', 'colcon-ros', 'colcon-bash', 'setuptools<80']
    sandbox.install(f'fence_patrol{extras} @ git+file://localhost{sandbox.source}', *colcon)
    check(sandbox.bin / 'fence-patrol')
    sandbox.call(sandbox.bin / 'pip', 'uninstall', '--yes', 'fence_patrol')
    for name, flags in (('copied', []), ('linked', ['--symlink-install'])):
        places = [
            '--paths',
            sandbox.source,
            '--build-base',
            f'{name}_build',
            '--install-base',
            name,
        ]
        sandbox.call(sandbox.bin / 'colcon', 'build', *places, *flags)
        prefix = sandbox.folder / name / 'fence_patrol'
        assert len(list(prefix.glob('share/fence_patrol/launch/*.launch.py'))) == len(
            list(ROOT.glob('launch/*.py'))
        )
        script = f'. {name}/setup.bash && exec "$0" "$@"'
        check('bash', '-c', script, prefix / 'lib/fence_patrol/fence-patrol')
