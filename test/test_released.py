"""Stored fleets give what they gave in the release d48879c, to the last bit.

`released/` has that release's bundled fleets. `results.json` has what its
`simulate FLEET --mode MODE --events F --json` printed, and the SHA-256 of each events file.
"""

import hashlib
import json
from pathlib import Path

import pytest

from fence_patrol.cli.main import main

FOLDER = Path(__file__).parent / 'released'
RESULTS = json.loads((FOLDER / 'results.json').read_text())


@pytest.mark.parametrize('case', RESULTS)
def test_simulate_gives_the_released_json_and_events(case, tmp_path, capsys):
    (fleet, mode), events, wanted = case.split(), tmp_path / 'e.csv', RESULTS[case]
    words = [str(FOLDER / f'{fleet}.yaml'), '--mode', mode, '--events', str(events), '--json']
    assert main(['simulate', *words]) == wanted['status']
    if wanted['status'] != 2:
        found = json.loads(capsys.readouterr().out)
        assert {key: found[key] for key in wanted['json']} == wanted['json']
        assert hashlib.sha256(events.read_bytes()).hexdigest() == wanted['events']
