"""What programs and stored files rely on. A release may add to it, and never take away."""

import inspect
import json
import re
from importlib.metadata import distribution

import pytest
from support.docs import ROOT
from support.parsers import command_parsers

import fence_patrol
from fence_patrol import Disturbances, Door, Fence, Fleet, Hardware, Incident, Rehearsal, Robot
from fence_patrol.bringup.arguments import DEFAULTS
from fence_patrol.bringup.audit_run import MEANINGS
from fence_patrol.cli.main import main
from fence_patrol.files.fleet_reader import parse_fleet
from fence_patrol.files.recording import label
from fence_patrol.options import PARAMETERS

SUMMARY = """duration contacts idleness worst_idleness optimal_idleness jam deliveries
    delivery_interval delivery_jitter transit_time incidents measured measured_optimal_idleness
    notes recent_idleness reference cut_off rehearsal in_the_way fault mean_age detection dwell
    target_idleness target_met target_missed"""
ANALYSIS = """monotone strongly_monotone regular stable stable_by verdict evidence optimal_idleness
    simulated_idleness simulated_seconds first_catch_up jam spectral_radius within rounds
    seconds cycle starts_settled in_the_way idleness_without rule oblivious"""
PLAN = """mode optimal_idleness partition robots unused period in_the_way idleness_without
    lower_bound partition_idleness circling recommended target_ratio"""

# Each public name, with its parameters in their order.
API = {
    'Analysis': ANALYSIS,
    'Audit': '',
    'Contact': 'time left right position catch_up',
    'Disturbances': 'seed speed_noise reaction_delay contact_loss',
    'Door': 'at width depth swing hinge alcove',
    'Export': '',
    'Fence': 'length origin heading points closed',
    'FencePatrolError': '',
    'Fleet': 'fence robots rule incidents disturbances rehearsal creep_speed target_idleness mode',
    'Hardware': """cmd_vel stamped odom pose bumper reverses size acceleration turn_speed
        external_driver scan scan_pose wall fix_every open_space opening battery release_below""",
    'Incident': 'at action robot',
    'InputError': '',
    'Leg': 'velocity distance',
    'Plan': PLAN,
    'Recurrence': 'fleet',
    'Rehearsal': 'seed flaws obstacles obstacle_size doors battery_life dock_time',
    'Robot': """name patrol_speed walk_speed patrol_direction start start_state body_length
        turnaround external hardware count endurance recharge spares kind""",
    'Rule': 'robot',
    'RuleError': '',
    'Sizing': 'fleet on_fence spares mode idleness with_one_more with_one_lost fewer_in_all',
    'Summary': SUMMARY,
    'Touch': 'time side front odometer heard',
    'Tuning': 'fleet analysis cost missed',
    'Zone': 'name target_idleness from_ to near radius feature stretches',
    'analyze': 'fleet within progress rule',
    'audit': """site tracks reach idleness max_gap max_speed direction start end timezone
        date_order repeated_hour topics progress""",
    'compare': 'fleet rules runs seed starts periods dwell executor progress',
    'export': 'fleet folder firmware mode waypoint_radius max_items keep',
    'load_fence': 'file feature datum closed units simplify offset',
    'load_fleet': 'fleet',
    'longest_fence': 'fleet idleness mode',
    'plan': 'fleet mode',
    'save_fleet': 'fleet path',
    'simulate': 'fleet mode duration contacts on_contact rule dwell',
    'size': 'fleet idleness fewest_in_all mode',
    'sweep': """family sizes rules speed_noise reaction_delay contact_loss fleets seed starts
        periods executor progress""",
    'trace': 'fleet mode duration contacts rule dwell',
    'tune': 'fleet budget grid progress place',
}
FLAGS = {
    'simulate': '--mode --duration --contacts --events --plot --rule --dwell',
    'run': """--mode --duration --contacts --events --plot --speed --timing --namespace --start
        --rehearse --wait --patience --warn-idleness --error-idleness --network --clock
        --use-sim-time --watch --record --web --gazebo --gui --rule --dwell""",
    'gazebo': '-o --output',
    'onboard': """--robot --start --use-sim-time --namespace --rehearse --speed --duration --plot
        --wait --record --web --network --rule --dwell""",
    'replay': '--fleet --mode --namespace --plot --web --dwell',
    'audit': """--example --reach --idleness --max-gap --max-speed --direction --from --until
        --timezone --date-order --repeated-hour --plot --lapses --topics --live --duration
        --use-sim-time --web --namespace --network""",
    'export': '-o --output --firmware --mode --waypoint-radius --max-items',
    'plan': '--mode --idleness --plot',
    'size': '--idleness -o --output --fewest-in-all --mode',
    'analyze': '--within --matrices --plot --rule',
    'tune': '--budget --grid --place -o --output',
    'sweep': """--family --sizes --rules --speed-noise --reaction-delay --contact-loss --fleets
        --seed --starts --periods --workers -o --output --plot --rule --again""",
    'compare': """--rules --rule --runs --seed --starts --periods --dwell --workers -o --output
        --csv --each --plot""",
}
KEYS = {
    'simulate': f"""{SUMMARY} reliefs short_handed short_handed_idleness full_strength_idleness
        failure not_judged target_reachable""",
    'plan --idleness 1': f'{PLAN} longest_fence recommended_longest_fence',
    'size --idleness 5': 'on_fence spares mode idleness with_one_more with_one_lost kinds output',
    'export solar_farm -o missions': """firmware waypoint_radius robots unused reach target_ratio
        lasts narrow_places files warnings""",
    'analyze': f'{ANALYSIS} matrices polynomial with_creep mode mode_idleness meets_target',
    'tune': f'{ANALYSIS} output changed cost missed',
    'sweep --fleets 1 --sizes 2': 'planned rows',
    'compare --runs 1 --periods 20': """optimal_idleness reference dwell planned rows runs baseline
        confidence""",
}
LAUNCH_FILES = 'distributed centralized delivery circling hardware onboard gazebo audit'
LAUNCH_ARGUMENTS = """fleet speed duration namespace timing wait patience warn_idleness
    error_idleness events plot summary record web start rehearse use_sim_time watch clock
    end_launch rule dwell plot_size dpi"""
AUDIT_ARGUMENTS = """site topics reach idleness max_gap max_speed direction from until timezone
    duration use_sim_time plot lapses summary namespace web end_launch"""
# Each executable that takes a fleet file, with its parameters.
NODES = {
    'world': """fleet mode speed timing duration contacts start rehearse wait patience events
        monitor clock rule""",
    'monitor': """fleet mode warn_idleness error_idleness plot report watch rehearse record web
        dwell rule plot_size dpi""",
    'planner': 'fleet mode',
    'crew': 'fleet mode rule',
    'driver': 'fleet rehearse',
    'testbed': 'fleet mode speed watch',
    'onboard': 'fleet start rehearse watch rule',
    'watcher': 'fleet duration wait patience rehearse',
    'web': 'fleet mode web watch rehearse rule',
}
SITE_KEYS = """
fence: {points: [[0, 0], [4, 0], [4, 3]], closed: true}
robots:
  - {name: a, patrol_speed: 1, walk_speed: 2, start: 1,
     hardware: {cmd_vel: v, odom: o, pose: p, scan: s, scan_pose: [0.1, 0, 3], wall: 0.4}}
rehearsal: {seed: 2, flaws: 0.5, obstacles: [[1, 0]], obstacle_size: 0.3}
"""
EVERY_KEY = """
fence: {length: 9, origin: [1, 2], heading: 0.5}
rule: retreat
robots:
  - {name: a, patrol_speed: 1, walk_speed: 2, patrol_direction: right, start: 1,
     start_state: walking, body_length: 0.5, turnaround: 0.25, external: true}
  - {name: b, patrol_speed: 1, walk_speed: 2, start: 4, hardware: {cmd_vel: v, pose: p}}
  - name: c
    patrol_speed: 1
    walk_speed: 2
    start: 7
    hardware: {cmd_vel: w, stamped: false, odom: o, bumper: u, reverses: false, size: 0.3,
               acceleration: 2, turn_speed: 3, external_driver: true}
incidents: [{at: 1, remove: a}, {at: 2, restore: a}, {at: 3, stall: b}]
disturbances: {seed: 4, speed_noise: 0.1, reaction_delay: 0.2, contact_loss: 0.3}
"""
DAY_KEYS = """
fence: {length: 9}
mode: centralized
rule: creep
creep_speed: 0.25
target_idleness: 10min
robots:
  - {name: a, patrol_speed: 1, walk_speed: 2, count: 2, endurance: 3h, recharge: 1h, spares: 1}
"""
LAB_KEYS = """
fence: {length: 9}
robots:
  - {name: a, patrol_speed: 1, walk_speed: 2,
     hardware: {cmd_vel: v, odom: o, pose: p, scan: s, wall: 0.4, fix_every: 0.5, open_space: true,
                opening: 0.7, battery: b, release_below: 0.2}}
rehearsal:
  battery_life: 1h
  dock_time: 30s
  doors: [{at: 2, width: 0.8, depth: 0.1, swing: 0.7, hinge: right}, {at: 5, alcove: true}]
"""


def test_the_public_api():
    assert fence_patrol.__all__ == list(API)
    for name, words in API.items():
        found, promised = getattr(fence_patrol, name), words.split()
        parameters = list(inspect.signature(found).parameters) if promised else []
        assert (found.__name__, parameters[: len(promised)]) == (name, promised)


@pytest.mark.parametrize('command', FLAGS)
def test_the_flags(command):
    offered = {
        flag for each in command_parsers()[command]._actions for flag in each.option_strings
    }
    promised = FLAGS[command].split()
    sized = '--plot' in promised and command != 'audit'  # whose report is A4
    assert offered >= {'--json', *promised, *['--plot-size', '--dpi'] * sized}


@pytest.mark.parametrize('words', KEYS)
def test_the_json_keys(words, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main([*words.split(), '--json']) == 0
    assert set(json.loads(capsys.readouterr().out)) >= set(KEYS[words].split())


def test_the_columns_of_a_comparison_keep_their_places():
    measures = 'ratio', 'settling_time', 'mean_age', 'detection'
    spreads = [key + end for key in measures for end in ('', '_p10', '_p90')]
    ends = '_difference', '_difference_low', '_difference_high', '_pairs'
    promised = ['rule', 'runs', *spreads, 'settled', 'jammed', 'failed']
    promised += [key + end for key in measures for end in ends]
    study = fence_patrol.compare(fence_patrol.load_fleet('default'), 'creep', runs=1, periods=20)
    assert [list(row)[: len(promised)] for row in study] == [promised] * 2


def test_a_fleet_file_with_every_key():
    base = Hardware('w', False, 'o', None, 'u', False, 0.3, 2, 3, True)
    robots = [
        Robot('a', 1, 2, 'right', 1, 'walking', 0.5, 0.25, True),
        Robot('b', 1, 2, start=4, hardware=Hardware('v', pose='p')),
        Robot('c', 1, 2, start=7, hardware=base),
    ]
    incidents = [
        Incident(1, 'remove', 'a'),
        Incident(2, 'restore', 'a'),
        Incident(3, 'stall', 'b'),
    ]
    assert parse_fleet(EVERY_KEY, 'stored') == Fleet(
        Fence(9, (1, 2), 0.5), robots, 'retreat', incidents, Disturbances(4, 0.1, 0.2, 0.3)
    )


def test_a_fleet_file_with_every_key_of_a_site(tmp_path):
    base = Hardware('v', odom='o', pose='p', scan='s', scan_pose=(0.1, 0, 3), wall=0.4)
    assert parse_fleet(SITE_KEYS, 'stored') == Fleet(
        Fence(points=[(0, 0), (4, 0), (4, 3)], closed=True),
        [Robot('a', 1, 2, start=1, hardware=base)],
        rehearsal=Rehearsal(2, 0.5, [(1, 0)], 0.3),
    )
    (tmp_path / 'site.csv').write_text('latitude,longitude\n0,0.001\n0,0.002\n')
    (tmp_path / 'site.yaml').write_text(
        'fence: {file: site.csv, feature: 1, datum: [0, 0], closed: false}\n'
        'robots: [{patrol_speed: 1, walk_speed: 2}]'
    )
    points = fence_patrol.load_fleet(tmp_path / 'site.yaml').fence.points
    assert [x for x, _ in points] == pytest.approx([111.319, 222.639], abs=1e-3)


def test_a_fleet_file_with_every_key_of_a_day():
    fleet = parse_fleet(DAY_KEYS, 'stored')
    assert (fleet.mode, fleet.rule, fleet.creep_speed) == ('centralized', 'creep', 0.25)
    assert fleet.target_idleness == 600
    batteries = [(robot.endurance, robot.recharge, robot.spares) for robot in fleet.robots]
    assert batteries == [(10800, 3600, 1)] * 2


def test_a_fleet_file_with_every_key_of_a_lab():
    fleet = parse_fleet(LAB_KEYS, 'stored')
    base, doors = fleet.robots[0].hardware, [Door(2, 0.8, 0.1, 0.7, 'right'), Door(5, alcove=True)]
    assert (base.fix_every, base.open_space, base.opening) == (0.5, True, 0.7)
    assert (base.battery, base.release_below) == ('b', 0.2)
    assert fleet.rehearsal == Rehearsal(doors=doors, battery_life=3600, dock_time=30)


def test_the_launch_files_and_their_arguments():
    files = {path.name.partition('.')[0] for path in ROOT.glob('launch/*.launch.py')}
    assert files >= set(LAUNCH_FILES.split())
    assert set(DEFAULTS) >= set(LAUNCH_ARGUMENTS.split())
    assert set(MEANINGS) >= set(AUDIT_ARGUMENTS.split())
    assert "'gui':" in (ROOT / 'launch/gazebo.launch.py').read_text()


def test_the_executables_and_their_parameters():
    installed = {each.name for each in distribution('fence_patrol').entry_points}
    assert installed >= {f'fence_{name}' for name in (*NODES, 'robot', 'follower')}
    for name, words in NODES.items():
        assert set(PARAMETERS[name]) >= set(words.split())


def test_what_a_recording_says_of_itself():
    fleet = parse_fleet(SITE_KEYS, 'stored')
    record = label.Label(fleet, 'circling').to_record()
    assert label.NAME == 'fence_patrol'
    assert (record['format_version'], record['mode']) == ('1', 'circling')
    assert json.loads(record['fence_points']) == [[0, 0], [4, 0], [4, 3]]
    assert parse_fleet(record['fleet'], 'stored').robots == fleet.robots


def test_package_xml_names_every_library():
    named = ' '.join(re.findall(r'>([\w-]+)</exec_depend>', (ROOT / 'package.xml').read_text()))
    needs = distribution('fence_patrol').requires
    libraries = [n for n in needs if not re.search('extra == .(dev|docs|test|ros|jazzy).$', n)]
    assert len(libraries) > 10
    assert 'zstandard' in ' '.join(distribution('mcap').requires)  # It has no rosdep key.
    named += ' zstandard'
    for library in libraries:
        assert re.match(r'\w+', library.lower().replace('pyyaml', 'yaml'))[0] in named


def test_pip_ros_and_python_see_one_version():
    assert f"version='{fence_patrol.__version__}'" in (ROOT / 'setup.py').read_text()
    assert f'<version>{fence_patrol.__version__}<' in (ROOT / 'package.xml').read_text()
