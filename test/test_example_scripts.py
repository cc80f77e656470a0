"""Everything in examples/ runs, and finds what it should."""

import re
import runpy

import pytest
from support.docs import ROOT, assert_shows

EXAMPLES = ROOT / 'examples'
# What each script prints, and the files that it writes.
EXPECTED = {
    'check_schedule.py': ('... 1.0244 s ... 1.0000 s ... 2.2727 s', []),
    'own_rule.py': ('... creep 1.000 ... Averaging 1.000 ... reverse 2...', ['own_rule.png']),
    'paper_figures.py': (
        'Figure 1: ... converges Figure 2: ... does_not_converge Figure 3: ... converges',
        ['paper_figures.png'],
    ),
    'size_site.py': ('... Every 10 min: 7 on the fence, and 4 spares ... True', ['yard.yaml']),
}


@pytest.mark.parametrize('name', sorted(path.name for path in EXAMPLES.glob('*.py')))
def test_a_script(name, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(EXAMPLES / name), run_name='__main__')
    shown, files = EXPECTED[name]
    assert_shows(shown, capsys.readouterr().out)
    assert [path.name for path in tmp_path.iterdir()] == files


@pytest.mark.slow
@pytest.mark.parametrize(
    ('answer', 'result'),
    [('-heading', 'It jams.'), ('-touch.side', 'Its idleness is 1.000 times the optimum.')],
)
def test_the_exercise_as_it_is_and_solved(answer, result, tmp_path):
    nbclient, nbformat = map(pytest.importorskip, ('nbclient', 'nbformat'))
    text = (EXAMPLES / 'exercise.ipynb').read_text()
    notebook = nbformat.reads(text.replace('= -heading', f'= {answer}'), as_version=4)
    nbclient.execute(notebook, cwd=str(tmp_path), startup_timeout=300)
    outputs = [output for cell in notebook.cells for output in cell.get('outputs', [])]
    printed = ''.join(output.get('text', '') for output in outputs)
    assert result in printed and 'Warning' not in printed
    measured, predicted = re.findall(r'factor: +(\S+)', printed)
    assert measured == predicted
    shown = [output['data'] for output in outputs if 'data' in output]
    assert sum('image/png' in data for data in shown) == 2
    assert sum('<table' in data.get('text/html', '') for data in shown) == 3
