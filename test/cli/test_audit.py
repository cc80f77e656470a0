"""The command, from files to files."""

import csv
import json
import shutil
from pathlib import Path

import pytest
from pytest import approx

from fence_patrol import audit
from fence_patrol.cli.main import main
from fence_patrol.files.bundled import config_folder

EXAMPLE = config_folder() / 'audit'


@pytest.fixture
def logs(cli):
    shutil.copytree(EXAMPLE / 'logs', 'logs')
    shutil.copy(config_folder() / 'depot.csv', 'fence.csv')


def test_the_example_goes_from_logs_to_a_report(cli):
    found, err = cli('audit --example --json --plot night.html --lapses lapses.csv')
    assert 'warning' not in err and 'Target missed' in Path('night.html').read_text()
    assert [guard['name'] for guard in found['guards']] == ['gatekeeper', 'rover1', 'rover2']
    assert found['guards'][1]['dropped'] == {
        'no_fix': 2,
        'repeated': 0,
        'wild': 1,
        'outside_window': 0,
    }
    with open('lapses.csv', encoding='utf-8-sig') as file:
        zones = [row['zone'] for row in csv.DictReader(file)]
    assert zones == [lapse['zone'] for lapse in found['lapses']] == ['gate', *['pump house'] * 3]
    same = audit(EXAMPLE / 'depot.yaml', EXAMPLE / 'logs', timezone='+02:00')
    assert json.loads(json.dumps(same.to_dict())) == found


def test_a_survey_file_is_a_site_and_flags_may_come_between(cli, logs):
    flags = '--reach 12m --idleness 1h --max-gap 5min --max-speed 3 --direction both'
    window = '--timezone Europe/Berlin --from 2026-05-04T23:00 --until 2026-05-05T01:00'
    found, _ = cli(f'audit fence.csv {flags} logs {window} --json')
    assert found['settings'] == {
        'start': 1_777_928_400,
        'end': 1_777_935_600,
        'timezone': 'Europe/Berlin',
        'reach': 12,
        'max_gap': 300,
        'max_speed': 3,
        'direction': 'both',
    }
    assert (found['target_idleness'], found['target_met'], found['compliance']) == (3600, True, 1)
    assert found['guards'][1]['holes'] == 0


def test_a_schedule_from_a_paper(cli):
    Path('site.yaml').write_text('fence: {length: 4}\n')
    Path('paper.csv').write_text('t,robot,position\n0,a,0\n4,a,4\n8,a,0\n0,b,4\n8,b,3\n')
    found, _ = cli('audit site.yaml paper.csv --json')
    assert (found['worst_idleness'], found['target_met']) == (approx(8), None)


@pytest.mark.parametrize('output', ['logs/rovers.csv', 'fence.csv'])
@pytest.mark.parametrize('site', ['fence.csv', 'site.yaml'])
def test_no_input_is_overwritten(cli, logs, site, output):
    Path('site.yaml').write_text('fence: {file: fence.csv}\n')
    before = {path: path.read_bytes() for path in Path().rglob('*.*')}
    assert 'already uses that file' in cli(f'audit {site} logs --lapses {output}', 2)[1]
    assert {path: path.read_bytes() for path in Path().rglob('*.*')} == before


def test_it_runs_again_with_its_outputs_among_the_logs(cli, logs):
    words = 'audit fence.csv logs --idleness 20min --timezone +02 --json --lapses logs/lapses.csv'
    first, second = (cli(words)[0] for _ in range(2))
    assert first['guards'] == second['guards'] and first['lapses'] == second['lapses']


@pytest.mark.parametrize(
    ('words', 'cause'),
    [
        ('depot logs --plot week.gif', 'must end in .html, .pdf or .png'),
        ('depot logs --lapses week.xlsx', 'must end in .csv or .geojson'),
        ('depot logs --max-gap 5m', 'for minutes write 5min'),
        ('depot logs --from monday', 'write one like 2026-05-04'),
        ('depot nowhere', 'nowhere'),
        ('depot --example', 'has its own site and logs'),
        ('default logs', 'the fence is not on the Earth'),
    ],
)
def test_bad_input_is_named(cli, logs, words, cause):
    assert cause in cli(f'audit {words}', 2)[1]


def test_a_site_needs_logs(capsys):
    with pytest.raises(SystemExit):
        main(['audit', 'depot'])
    assert 'required: LOG' in capsys.readouterr().err


@pytest.mark.parametrize(
    ('words', 'cause'),
    [
        ('solar_farm logs --live /a/fix', '--live takes the place of logs'),
        ('solar_farm logs --web', '--web goes only with --live'),
        ('solar_farm --live /a/fix /2nd/fix', "a topic is '/2nd/fix', which ROS cannot use"),
        ('solar_farm --live /a/fix --max-gap soon', "max_gap is 'soon'"),
        ('solar_farm --live /a/fix --plot week.txt', 'must end in .html, .pdf or .png'),
        ('solar_farm --live /a/fix --lapses nowhere/lapses.csv', 'cannot write nowhere'),
    ],
)
def test_a_live_audit_refuses_bad_input_before_it_listens(cli, words, cause):
    assert cause in cli(f'audit {words}', status=2)[1]
