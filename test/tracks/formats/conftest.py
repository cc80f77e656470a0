import pytest


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    (folder := tmp_path / 'site').mkdir()
    monkeypatch.chdir(folder)
