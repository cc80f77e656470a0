"""An output that cannot be written to its end is named, and costs no other."""

import resource
import subprocess
import sys
from pathlib import Path

import pytest
from support.ros import PATIENCE

from fence_patrol import load_fleet, save_fleet

pytestmark = pytest.mark.skipif(not Path('/dev/full').exists(), reason='needs /dev/full')
FULL = 'No space left on device\n'


@pytest.mark.parametrize(
    'words',
    [
        'simulate --duration 50 --events x.csv',
        'simulate --duration 5000 --events x.csv',
        *(f'simulate --duration 9 --plot x.{kind}' for kind in ('png', 'pdf', 'html')),
        'plan --plot x.svg',
        'analyze --plot x.jpg',
        'size --idleness 10 -o x.yaml',
        'tune -o x.yaml',
        'compare --rules reverse --runs 1 --periods 20 --workers 1 --each x.csv',
        'sweep --sizes 2 --fleets 1 --periods 20 --workers 1 -o x.csv',
    ],
)
def test_the_file_is_named(cli, words):
    Path(name := words.split()[-1]).symlink_to('/dev/full')
    assert cli(words, 1)[1].endswith(f'fence-patrol: cannot write {name}: {FULL}')
    assert [path.name for path in Path().iterdir()] == [name]


@pytest.mark.parametrize(
    'words',
    [
        'compare --rules reverse --runs 1 --periods 20 --workers 1 -o',
        'sweep --sizes 2 --fleets 1 --periods 20 --workers 1 -o',
        'simulate --duration 50 --events',
    ],
)
def test_a_finished_table_outlasts_a_picture_that_fails(cli, words):
    Path('x.png').symlink_to('/dev/full')
    result, messages = cli(f'{words} t.csv --plot x.png --json', 1)
    assert result and 'Wrote t.csv' in messages and len(Path('t.csv').read_text().split()) > 1


def test_from_python_it_is_still_an_os_error():
    with pytest.raises(OSError, match='cannot write /dev/full: No space'):
        save_fleet(load_fleet('default'), '/dev/full')


def fails(*words, **popen):
    command = [sys.executable, '-m', 'fence_patrol', *map(str, words)]
    done = subprocess.run(command, stderr=subprocess.PIPE, timeout=PATIENCE, check=False, **popen)
    assert done.returncode == 1
    return done.stderr.decode()


def test_standard_output_is_named():
    with open('/dev/full', 'w') as full:
        assert (
            fails('plan', stdout=full) == f'fence-patrol: cannot write to standard output: {FULL}'
        )


def test_an_earlier_file_stays_and_no_draft_is_named_or_left(tmp_path):
    def little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (9000, 9000))

    (path := tmp_path / 'e.csv').write_text('earlier')
    message = fails('simulate', '--events', path, preexec_fn=little_room)
    assert message == f'fence-patrol: cannot write {path}: File too large\n'
    assert [each.read_text() for each in tmp_path.iterdir()] == ['earlier']
