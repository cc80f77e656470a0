"""The commands that need no ROS, as a user calls them."""

import csv
import ctypes
import json
import os
import signal
import subprocess
import sys
from pathlib import Path
from unittest.mock import Mock

import pytest
from PIL import Image
from pytest import approx
from support.fleets import PILE_UP, closed, contacts_of, make_fleet
from support.marks import slow
from support.ros import PATIENCE, wait_until

from fence_patrol import analyze, load_fleet, save_fleet
from fence_patrol.acceleration import compiling
from fence_patrol.cli.main import main
from fence_patrol.stop import Stop
from fence_patrol.views.plots import figure


def test_simulate_gives_json_and_events_at_full_precision(cli):
    result, _ = cli('simulate default --contacts 50 --events e.csv --json')
    assert result['contacts'] == 50
    header, *rows = csv.reader(Path('e.csv').read_text().splitlines())
    assert header == ['time', 'left', 'right', 'position']
    exact = [contact[:4] for contact in contacts_of(load_fleet('default'), contacts=50)]
    assert [(float(t), left, right, float(x)) for t, left, right, x in rows] == exact


def test_names_stay_text_in_the_events_file(cli):
    Path('f.yaml').write_text(
        'fence: {length: 1}\nrobots: [{name: 007, patrol_speed: 1, walk_speed: 2}]'
    )
    cli('simulate f.yaml --contacts 1 --events e.csv')
    assert Path('e.csv').read_text().splitlines()[1] == '1.0,"end","007",0.0'


def test_a_jam_fails_warns_in_one_line_and_spares_an_earlier_result(cli):
    save_fleet(make_fleet(PILE_UP), 'f.yaml')
    Path('e.csv').write_text('earlier')
    result, messages = cli('simulate f.yaml --events e.csv --plot p.png --json', status=1)
    assert result['jam']['time'] == approx(1.79964539007)
    assert messages.count('not expected to settle') == 1
    assert Path('e.csv').read_text() == 'earlier'
    assert sorted(os.listdir()) == ['e.csv', 'e.partial-1.csv', 'f.yaml', 'p.png']


@pytest.mark.parametrize(
    ('words', 'cause'),
    [
        ('simulate nowhere.yaml', 'neither a file nor a bundled fleet'),
        ('simulate --duration 1,5', 'decimal point'),
        ('simulate --duration 5m', 'for minutes write 5min'),
        ('simulate --duration nan', 'not a number'),
        ('simulate --contacts 0', 'above zero'),
        ('simulate --mode centralised', "did you mean 'centralized'"),
        ('simulate algorithm2 --mode delivery', 'r1 patrols right'),
        ('simulate --duration 1e9 --events no/e.csv', 'cannot write no/e.csv'),
        ('simulate --duration 1e9 --plot p.bmp', 'must end in .png'),
        ('simulate --events p.png --plot p.png', 'already uses'),
        ('simulate --events -', 'name a file'),
        ('run --speed fast', 'or write max'),
        ('run --speed max --timing realtime', 'needs lockstep'),
        ('run turtlebot3 --speed 2', 'real time'),
        ('run --rehearse', 'nothing to rehearse'),
        ('run --namespace 2b', 'ROS cannot use'),
        ('run --plot no/p.png', 'cannot write'),
        ('run wall', 'neither odom nor pose'),
        ('run default --watch', 'hardware needs scan and wall'),
        ('onboard', 'give --robot NAME'),
        ('run --namespace a__b', 'two underscores'),
        ('onboard --robot tb4', 'did you mean'),
        ('onboard turtlebot3 --robot tb1', 'scan and wall'),
        ('onboard --robot tb1 --rehearse', 'leave out robot'),
        ('plan --idleness 0', 'above zero'),
        ('tune identical --budget 5', 'write 5%'),
        ('sweep --family identcal', "did you mean 'identical'"),
        ('sweep --speed-noise 0,1', 'decimal point'),
    ],
)
def test_bad_input_gets_one_line_and_status_2(cli, words, cause):
    out, messages = cli(words, status=2)
    assert (out, messages.count('\n'), os.listdir()) == ('', 1, [])
    assert cause in messages


@pytest.mark.parametrize(
    'words',
    [
        'simulate leave_and_return',
        'simulate --mode Delivery --duration 0.001',
        'plan --mode delivery',
        'plan turtlebot4',
        'plan compound --mode circling',
        'simulate bent',
        'simulate compound --mode circling',
        'analyze',
        'analyze figure2',
    ],
)
def test_plots_are_drawn(cli, words):
    cli(f'{words} --plot p.png')
    assert len(Image.open('p.png').convert('RGB').getcolors(10**6)) > 100


def test_the_close_up_of_a_large_fleet_shows_its_jam(cli):
    rest = [(0.2 - i / 1000, 3) for i in range(36)]
    save_fleet(make_fleet([*PILE_UP, *rest]), 'f.yaml')
    cli('simulate f.yaml --plot p.png', status=1)
    picture = Image.open('p.png').convert('RGB')
    close_up = picture.crop((picture.width * 4 // 5, 0, *picture.size))
    assert (255, 0, 0) in {colour for _, colour in close_up.getcolors(10**6)}


def test_the_animation_moves(cli):
    save_fleet(
        make_fleet(PILE_UP[2:], incidents=[(1, 'remove', 'r1'), (3, 'restore', 'r1')]), 'f.yaml'
    )
    cli('simulate f.yaml --duration 4 --plot p.gif')
    assert Image.open('p.gif').n_frames >= 20


def test_plan_and_analyze_give_their_keys(cli):
    plan, _ = cli('plan algorithm2 --idleness 21/23 --json')
    assert (plan['partition'], plan['longest_fence']) == (approx([0, 14 / 23, 1]), approx(1))
    assert [robot['name'] for robot in plan['robots']] == ['r1', 'r2']
    found, _ = cli('analyze identical --json')
    assert (found['stable'], found['verdict']) == (False, 'does_not_converge')
    assert found['polynomial'] == approx([1, -1, 1, -1])


def test_tune_overwrites_nothing_unasked(cli):
    save_fleet(load_fleet('identical'), 'lab.yaml')
    Path('lab-tuned.yaml').write_text('earlier')
    out, _ = cli('tune lab.yaml --budget 5% --grid 0.01')
    assert 'Cost: 4.' in out and 'rounds' in out
    assert load_fleet('lab.yaml') == load_fleet('identical')
    assert Path('lab-tuned.yaml').read_text() == 'earlier'
    assert analyze(load_fleet('lab-tuned-2.yaml')).verdict == 'converges'


@pytest.mark.slow
def test_a_sweep_has_the_same_rows_with_any_number_of_workers(cli):
    families = 'monotone constant_sum constant_product random identical'
    words = (
        f'sweep --family {families} --sizes 2,3 --rules reverse retreat --fleets 2 --periods 40'
    )
    for name, more in (('a', '--workers 1'), ('b', '--workers 3'), ('c', '--seed 1')):
        cli(f'{words} --contact-loss 0 0.2 -o {name}.csv {more}')
    a, b, c = (list(csv.DictReader(Path(f'{n}.csv').read_text().splitlines())) for n in 'abc')
    assert (len(a), a) == (80, b)
    assert [row['idleness'] for row in a] != [row['idleness'] for row in c]
    calm, lossy = a[0], a[2]
    assert (lossy['contact_loss'], lossy['optimal_idleness']) == ('0.2', calm['optimal_idleness'])
    assert float(lossy['idleness']) > float(calm['idleness'])
    assert {row['stable'] for row in a if row['family'] == 'identical'} == {'False'}
    assert Path('a.png').exists()


@pytest.mark.slow
@pytest.mark.parametrize(
    ('words', 'kept'),
    [
        ('sweep --fleets 100000 --sizes 3', 'sweep.csv'),
        ('simulate --duration 1e9 --mode delivery --events e.csv', 'e.csv'),
    ],
)
def test_long_work_shows_progress_and_ctrl_c_keeps_what_is_done(
    tmp_path, words, kept, monkeypatch
):
    monkeypatch.setenv('FENCE_PATROL_COMPILE', '0')  # A first compile would speak up too.
    command = [sys.executable, '-m', 'fence_patrol', *words.split()]
    pipes = {'stdout': subprocess.PIPE, 'stderr': subprocess.PIPE, 'text': True}
    with subprocess.Popen(command, cwd=tmp_path, start_new_session=True, **pipes) as process:
        progress = process.stderr.readline()
        os.killpg(process.pid, signal.SIGINT)
        out, messages = process.communicate(timeout=120)
    assert (progress[-2:], process.returncode, 'Traceback' in messages) == ('%\n', 130, False)
    assert out and len((tmp_path / kept).read_text().splitlines()) > 1


@pytest.mark.slow
def test_a_sweep_ends_even_if_a_worker_starts_late(tmp_path):
    script = """if True:
        import itertools, os, sys, time
        from fence_patrol.cli.main import main
        forks = itertools.count()
        def lag():
            time.sleep(3 * (next(forks) == 2))
        os.register_at_fork(before=forks.__next__, after_in_child=lag)
        sys.exit(main('sweep --fleets 2 --sizes 2 --periods 20 --workers 2'.split()))
    """
    assert (
        subprocess.run([sys.executable, '-c', script], cwd=tmp_path, timeout=120).returncode == 0
    )


def test_a_sweep_overwrites_nothing_unasked(cli):
    Path('sweep.png').write_text('earlier')
    cli('sweep --fleets 1 --sizes 2')
    assert sorted(os.listdir()) == ['sweep-2.csv', 'sweep-2.png', 'sweep.png']
    assert Path('sweep.png').read_text() == 'earlier'


def test_a_run_that_is_too_short_to_settle_says_so(cli):
    out, messages = cli('simulate --duration 30')
    assert 'over 5.3 periods from the start' in out
    assert 'ended before this fleet settled' in messages
    assert 'ended before' not in cli('simulate identical')[1]
    assert cli('simulate --duration 250')[1] == ''


def test_a_closed_pipe_costs_no_file(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    words = ['simulate', 'identical', '--contacts', '50', '--events', 'e.csv']
    command = [sys.executable, '-m', 'fence_patrol', *words]
    status = subprocess.call(command, cwd=tmp_path, stdout=writer, stderr=writer)
    os.close(writer)
    assert (status, len((tmp_path / 'e.csv').read_text().splitlines())) == (0, 51)


@pytest.mark.parametrize(
    'words',
    [
        'tune f.yaml -o out.yaml',
        slow('simulate f.yaml --duration 1e9 --plot out.gif'),
    ],
)
def test_sigterm_ends_long_work_and_leaves_no_draft(tmp_path, words):
    save_fleet(make_fleet([(1, 2)] * 3000, 3000), tmp_path / 'f.yaml')
    command = [sys.executable, '-m', 'fence_patrol', *words.split()]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.DEVNULL) as process:
        wait_until(lambda: list(tmp_path.glob('.fence-patrol-*')))
        process.terminate()
        assert process.wait(PATIENCE) == 130
    assert not list(tmp_path.glob('.*'))


def test_work_that_outlasts_its_deadline_is_cut_short():
    with pytest.raises(KeyboardInterrupt), Stop() as stop, stop.deadline(0.01):
        os.kill(os.getpid(), signal.SIGTERM)
        wait_until(lambda: False)
    assert stop.requested


def test_tune_places_robots_and_keeps_comments(cli):
    assert 'tune --place' in cli('tune identical -o slow.yaml')[0] + cli('analyze slow.yaml')[0]
    cli('tune slow.yaml --place -o slow.yaml')
    assert Path('slow.yaml').read_text().startswith('# Four identical robots')
    assert cli('analyze slow.yaml --json')[0]['starts_settled']


@pytest.mark.thorough
@pytest.mark.skipif(not compiling.available(), reason='numba is not installed')
def test_the_first_compile_is_announced_and_the_next_run_needs_none(tmp_path):
    words = [sys.executable, '-m', 'fence_patrol', 'simulate', '--contacts=1e6', '--json']
    variables = {**os.environ, 'NUMBA_CACHE_DIR': str(tmp_path)}
    for times in (1, 0):
        done = subprocess.run(words, env=variables, capture_output=True, text=True, check=True)
        assert done.stderr.count('compiling for speed') == times
        assert json.loads(done.stdout)['contacts'] == 10**6


@pytest.mark.slow
@pytest.mark.skipif(not compiling.available(), reason='numba is not installed')
@pytest.mark.parametrize('limit', ['--duration=1e9', '--contacts=1e12'])
def test_ctrl_c_during_the_first_compile_gives_the_summary_so_far(tmp_path, limit):
    script = 'from fence_patrol.cli import main, simulate as s; s._GRACE = 0.1; exit(main.main())'
    with subprocess.Popen(
        [sys.executable, '-c', script, 'simulate', limit, '--json'],
        env={**os.environ, 'NUMBA_CACHE_DIR': str(tmp_path)},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        next(line for line in process.stderr if 'compiling for speed' in line)
        process.send_signal(signal.SIGINT)
        summary = json.loads(process.communicate(timeout=PATIENCE)[0])
    assert process.returncode == 130
    assert (summary['duration'] > 0) == ('duration' in limit)


def test_a_survey_given_as_a_fleet_is_told_where_it_belongs(tmp_path, capsys):
    (path := tmp_path / 'site.KML').write_text('<?xml version="1.0"?><kml/>')
    assert main(['plan', str(path)]) == 2
    assert 'fence: {file: "site.KML"}' in capsys.readouterr().err


def test_a_second_plot_is_not_dropped_in_silence_and_a_pdf_suits_a_paper(tmp_path, capsys):
    assert main(['plan', 'compound', '--plot', 'a.png', f'--plot={tmp_path}/b.pdf']) == 0
    assert 'only the last --plot counts' in capsys.readouterr().err
    pdf = (tmp_path / 'b.pdf').read_bytes()
    assert b'/FontFile2' in pdf and b'/Type3' not in pdf


def test_an_interrupt_that_a_library_swallows_leaves_no_traceback(monkeypatch):
    lost = []
    monkeypatch.setattr(sys, 'unraisablehook', lambda each: lost.append(each.exc_type))
    with Stop() as stop, stop.deadline(1):
        for error in (KeyboardInterrupt, ValueError):
            ctypes.CFUNCTYPE(None)(Mock(side_effect=error))()
    assert lost == [ValueError]


def test_one_of_a_thing_is_singular(cli):
    save_fleet(closed(make_fleet([(1, 2)])), 'f.yaml')
    assert ', 1 contact\n' in cli('simulate f.yaml --contacts 1')[0]
    assert '1 of 1 robot patrols,' in cli('plan f.yaml')[0]


@pytest.mark.parametrize('words', ['run', 'onboard --robot tb1', 'onboard --rehearse'])
def test_a_command_that_lacks_ros_names_no_other_command(cli, words, monkeypatch):
    monkeypatch.setitem(sys.modules, 'rclpy', None)
    assert 'fence-patrol: this command needs ROS 2' in cli(words, status=1)[1]


@pytest.mark.parametrize(
    'words',
    [
        'plan bent',
        slow('analyze'),
        pytest.param(
            'compare default --rules creep --periods 20 --workers 1', marks=pytest.mark.slow
        ),
    ],
)
def test_each_command_that_draws_can_write_a_page(cli, words):
    cli(f'{words} --plot p.html')
    page = Path('p.html').read_text('utf-8')
    assert page.startswith('<!doctype html>')
    assert ('"mode":"centralized"' if 'plan' in words else '</svg>') in page


@pytest.mark.parametrize(('suffix', 'kind'), [('.gif', 'GIF'), ('.JPEG', 'JPEG')])
def test_a_still_picture_has_the_format_that_its_name_says(tmp_path, suffix, kind):
    figure.save(figure.new_figure(2, 1), path := tmp_path / f'p{suffix}')
    with Image.open(path) as picture:
        assert (picture.format, picture.size) == (kind, (220, 110))
