"""What the tests of studies share."""

import pytest
from support.studies import AWAY


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """An empty folder but for mine.py, and no wait for the compiler."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv('FENCE_PATROL_COMPILE', '0')
    (tmp_path / 'mine.py').write_text(AWAY)
