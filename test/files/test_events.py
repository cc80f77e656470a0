import numpy as np
import pytest

from fence_patrol.files import events


@pytest.mark.parametrize('quick', [False, True])
def test_every_number_is_written_as_python_writes_it(tmp_path, monkeypatch, quick):
    if quick:
        pytest.importorskip('orjson')
    else:
        monkeypatch.setattr(events, '_orjson', lambda: None)
    draw = np.random.default_rng(1)
    edges = [0.0, -0.0, 1.0, 1e-4, 9.9e-5, 1e-5, 1e15, 1e16, 1e22, 5e-324, 1 / 3, -1e-17]
    numbers = np.append(draw.normal(size=5000) * 10 ** draw.uniform(-20, 20, 5000), edges)
    rows = np.zeros((len(numbers), 5))
    rows[:, 0], rows[:, 2], rows[:, 3] = numbers, 1, numbers[::-1]
    file = events.EventsFile(tmp_path / 'events.csv', ['a'])
    file.write(rows)
    file.close()
    wanted = [f'{row[0]!r},"end","a",{row[3]!r}' for row in rows.tolist()]
    assert (tmp_path / 'events.csv').read_text().splitlines()[1:] == wanted
