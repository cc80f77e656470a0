"""An earlier result is never the price of a failed run."""

import signal
from pathlib import Path

import pytest

from fence_patrol import InputError
from fence_patrol.files.output import Output, outputs
from fence_patrol.stop import sigterm_as_ctrl_c


@pytest.fixture
def earlier(tmp_path):
    (tmp_path / 'result.csv').write_text('earlier')
    return tmp_path / 'result.csv'


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def test_a_whole_result_replaces_the_earlier_one_through_a_link(earlier, tmp_path):
    (tmp_path / 'link.csv').symlink_to(earlier)
    with Output(tmp_path / 'link.csv') as output:
        output.draft.write_text('new')
        assert earlier.read_text() == 'earlier'
    assert contents(tmp_path) == {'result.csv': 'new', 'link.csv': 'new'}


def test_an_error_leaves_only_the_earlier_one(earlier, tmp_path):
    with pytest.raises(KeyError), Output(earlier) as output:
        output.draft.write_text('half')
        raise KeyError
    assert contents(tmp_path) == {'result.csv': 'earlier'}


def test_a_partial_result_is_kept_beside_the_earlier_one(earlier, tmp_path):
    with Output(earlier) as output:
        output.draft.write_text('half')
        output.fall_short()
    assert contents(tmp_path) == {'result.csv': 'earlier', 'result.partial-1.csv': 'half'}


@pytest.mark.parametrize('name', ['', 'missing/result.csv', 'x' * 300])
def test_a_path_that_cannot_be_written_fails_at_once(tmp_path, name):
    with pytest.raises(InputError, match='cannot write'):
        Output(tmp_path / name)


def test_a_signal_just_as_a_draft_is_made_leaves_none_behind(tmp_path, monkeypatch):
    def touch(path, usual=Path.touch, **named):
        usual(path, **named)
        signal.raise_signal(signal.SIGTERM)

    monkeypatch.setattr(Path, 'touch', touch)
    with pytest.raises(KeyboardInterrupt), sigterm_as_ctrl_c(), outputs(str(tmp_path / 'a.csv')):
        pass
    assert not list(tmp_path.iterdir())
