"""Stored fleets give what they gave in each release, to the last bit.

`released/` has the bundled fleets of the release d48879c, and `released/6f134fd/` those that were
new or different in that one. Each `results.json` has what that release's
`simulate FLEET --mode MODE --events F --json` printed, and the SHA-256 of each events file.

Only a schedule's answer to an incident is not promised. `planner/test_transitions.py` checks that.
"""

import hashlib
import json
from pathlib import Path

import pytest
from pytest import approx

from fence_patrol.cli.main import main
from fence_patrol.modes import MODES

FOLDER = Path(__file__).parent / 'released'
RESULTS = {
    f'{release} {case}': (folder, wanted)
    for release, folder in (('d48879c', FOLDER), ('6f134fd', FOLDER / '6f134fd'))
    for case, wanted in json.loads((folder / 'results.json').read_text()).items()
}


@pytest.mark.parametrize('case', RESULTS)
def test_simulate_gives_the_released_json_and_events(case, tmp_path, capsys):
    (_, fleet, mode), (folder, wanted), events = case.split(), RESULTS[case], tmp_path / 'e.csv'
    path = next(p for p in (folder / f'{fleet}.yaml', FOLDER / f'{fleet}.yaml') if p.exists())
    words = [str(path), '--mode', mode, '--events', str(events), '--json']
    assert main(['simulate', *words]) == wanted['status']
    if wanted['status'] != 2:
        found = json.loads(capsys.readouterr().out)
        if MODES[mode].scheduled and found['incidents']:
            kept = ['duration', 'idleness', 'optimal_idleness', 'delivery_interval']
            assert [found[key] for key in kept] == approx([wanted['json'][key] for key in kept])
            assert found['worst_idleness'] <= wanted['json']['worst_idleness']
            return
        assert {key: found[key] for key in wanted['json']} == wanted['json']
        assert hashlib.sha256(events.read_bytes()).hexdigest() == wanted['events']
