"""Other people's bags, and our own recordings."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from support.fleets import closed, lab_fleet, make_fleet
from support.logs import NOON, read, refusal, save
from support.rig import Rig

from fence_patrol import audit
from fence_patrol.model.state import Duty, State
from fence_patrol.tracks.track import Frame

rosbag1, rosbag2, typesys = (
    pytest.importorskip(f'rosbags.{name}') for name in ('rosbag1', 'rosbag2', 'typesys')
)
writer = pytest.importorskip('fence_patrol.files.recording.writer')
reader = pytest.importorskip('fence_patrol.files.recording.reader')
replay = pytest.importorskip('fence_patrol.monitor.replay').replay

ROS1, ROS2 = map(typesys.get_typestore, (typesys.Stores.ROS1_NOETIC, typesys.Stores.ROS2_JAZZY))
FIX, ODOMETRY = 'sensor_msgs/msg/NavSatFix', 'nav_msgs/msg/Odometry'
POSE, UNCERTAIN = 'geometry_msgs/msg/PoseStamped', 'geometry_msgs/msg/PoseWithCovarianceStamped'


def blank(store, kind):
    """A message of zeros."""

    def value(node, details):
        if node.name == 'NAME':
            return blank(store, details)
        return np.zeros(details[1]) if node.name == 'ARRAY' else '' if 'string' in details else 0

    return store.types[kind](*(value(*field) for _, field in store.fielddefs[kind][1]))


def message(store, kind, stamp, t, frame='map'):
    made = blank(store, kind)
    made.header.frame_id = frame
    made.header.stamp.sec, made.header.stamp.nanosec = divmod(round(stamp * 1e9), 10**9)
    if kind == FIX:
        made.latitude, made.longitude, made.status.status = 51.5, 6 + t / 1e5, -(t == 2)
    else:
        position = (made.pose if kind == POSE else made.pose.pose).position
        position.x, position.y = t, 2 * t
    return made


def make_bag(topics, storage='MCAP', stamp=lambda t: NOON + t, name='rover'):
    """Each topic has a type, and maybe a frame. It is recorded half a second late, five times."""
    if storage == 'ROS1':
        store, bag, serialize = ROS1, rosbag1.Writer(name := f'{name}.bag'), ROS1.serialize_ros1
    else:
        bag = rosbag2.Writer(name, version=8, storage_plugin=rosbag2.StoragePlugin[storage])
        store, serialize = ROS2, ROS2.serialize_cdr
    with bag:
        for topic, (kind, *frame) in ((topic, text.split()) for topic, text in topics.items()):
            connection = bag.add_connection(topic, kind, typestore=store)
            for t in range(5):
                data = serialize(message(store, kind, stamp(t), t, *frame), kind)
                bag.write(connection, (NOON + t) * 10**9 + 500_000_000, data)
    return name


@pytest.mark.parametrize('storage', ['ROS1', 'SQLITE3', 'MCAP'])
def test_every_type_is_read_from_every_kind_of_bag(storage):
    kinds = {'/gps/fix': FIX, '/odom': ODOMETRY, '/pose': POSE, '/amcl_pose': UNCERTAIN}
    tracks, warnings = read(bag := make_bag(kinds, storage))
    assert (list(tracks), tracks['rover'].frame, tracks['rover'].no_fix) == (
        ['rover'],
        Frame.EARTH,
        1,
    )
    assert (tracks['rover'].times - NOON).tolist() == [0, 1, 3, 4]
    assert tracks['rover'].places[-1].tolist() == [51.5, 6.00004]
    assert 'took /gps/fix, and left /odom, /pose and /amcl_pose; --topics' in warnings
    tracks, warnings = read(bag, topics=('/odom', 'pose', '/amcl_pose'))
    assert (list(tracks), warnings) == (['odom', 'pose', 'amcl_pose'], '')
    for track in tracks.values():
        assert (track.frame, track.places[-1].tolist(), track.dated) == (Frame.MAP, [4, 8], True)
    assert 'give --topics some of /gps/fix, /odom' in refusal(bag, topics=('/fix',))
    assert 'no places on /fix' in read(bag, topics=('/fix', '/odom'))[1]


@pytest.mark.parametrize(
    ('topics', 'names', 'said'),
    [
        (
            {
                '/a/gps/fix': FIX,
                '/a/mavros/global_position/global': FIX,
                '/b/fix': FIX,
                '/c/odom': ODOMETRY,
            },
            ['a', 'b'],
            'took /a/gps/fix and /b/fix,',
        ),
        (
            {'/odom': f'{ODOMETRY} odom', '/odometry/global': ODOMETRY, '/goal_pose': POSE},
            ['rover'],
            'took /odometry/global,',
        ),
        (
            {'/site/a/odom': f'{ODOMETRY} a/odom', '/site/b/pose': POSE},
            ['site/a', 'site/b'],
            'set off',
        ),
    ],
)
def test_each_namespace_is_one_guard(topics, names, said):
    tracks, warnings = read(make_bag(topics))
    assert list(tracks) == names and said in warnings


@pytest.mark.parametrize(
    ('stamp', 'last'),
    [
        (lambda t: 0, NOON + 4.5),
        (lambda t: NOON, NOON + 4.5),
        (lambda t: 100 + t, NOON + 4.5),  # since the boot
        (lambda t: t + NOON * (t > 2), NOON + 4.5),  # The clock is set.
        (lambda t: 10 * t, 40),  # in a quick simulation
    ],
)
def test_unusable_stamps_give_way_to_the_times_of_recording(stamp, last):
    tracks, warnings = read(make_bag({'/pose': POSE}, stamp=stamp))
    track = tracks['rover']
    assert (track.times[-1], track.dated, 'unusable' in warnings) == (last, *[last > NOON] * 2)


def test_a_bag_counts_once_however_it_is_named():
    Path('logs').mkdir()
    make_bag({'/pose': POSE}, name='logs/rover')
    for paths in (['logs'], [*Path('logs/rover').iterdir()], ['logs/rover/rover.mcap', 'logs']):
        tracks, warnings = read(*paths)
        assert (len(tracks['rover'].times), warnings) == (5, 'logs/rover: took /pose')


def test_a_ros1_bag_that_was_cut_off_says_how_to_mend_it():
    data = Path(make_bag({'/fix': FIX}, 'ROS1')).read_bytes()
    assert 'rosbag reindex' in refusal(save('cut.bag', data[: len(data) // 2]))


def record(fleet, states, mode='distributed'):
    bag, kind = writer.BagWriter('rec', writer.Label(fleet, mode)), 'sensor_msgs/msg/JointState'
    for number, state in enumerate(states):
        joints, present = blank(ROS2, 'std_msgs/msg/Header'), state.duty_codes != Duty.REMOVED
        joints.stamp.sec, joints.stamp.nanosec = divmod(round(state.time * 1e9), 10**9)
        columns = (state.positions, state.velocities, state.duty_codes)
        made = ROS2.types[kind](
            joints,
            np.array(fleet.names)[present].tolist(),
            *(np.array(column, float)[present] for column in columns),
        )
        bag.write(
            writer.Topic('/fence/state', kind), number, bytes(ROS2.serialize_cdr(made, kind))
        )
    bag.close()


def audited(path):
    return audit(reader.Bag(str(path)).label().fleet, path).worst_idleness


def replayed(path):
    bag = reader.Bag(str(path))
    return replay(bag, bag.label(), None, None, lambda share: None).worst_idleness


SPEEDS, LOSS = [(1, 2), (0.5, 3), (0.8, 1.5)], [(20, 'remove', 'r2'), (45, 'restore', 'r2')]


@pytest.mark.parametrize('incidents', [[], LOSS, [(20, 'stall', 'r1'), (35, 'restore', 'r1')]])
@pytest.mark.parametrize('body', [0, 0.4])
@pytest.mark.parametrize('mode', ['distributed', 'centralized', 'circling'])
def test_a_recording_agrees_with_replay(mode, body, incidents):
    fleet = make_fleet(SPEEDS, 12, incidents=incidents, body_length=body, turnaround=body)
    fleet = closed(fleet) if mode == 'circling' else fleet
    rig = Rig.started(fleet, mode=mode, speed=100, duration=90)
    rig.finish()
    record(fleet, rig.states, mode)
    assert audited('rec') == approx(replayed('rec'), abs=1e-6)
    ways = [track.places[:, 0] for track in read('rec')[0].values()]
    assert (max(map(np.ptp, ways)) > 24) == (mode == 'circling')


@pytest.mark.parametrize('name', ['recording', '6f134fd/lifted'])
def test_a_stored_recording_agrees_with_replay(name):
    path = Path(__file__).parents[2] / 'released' / name
    assert audited(path) == approx(replayed(path), abs=1e-6)


def test_real_bases_agree_with_replay_though_they_stray():
    fleet, draw, states = lab_fleet(), np.random.default_rng(1), []
    length, count = fleet.fence.length, len(fleet.robots)
    places = (np.arange(count) + 0.5) * length / count
    for step in range(600):
        way = 1 if (step + 25) // 50 % 2 else -1
        velocities = [way * robot.patrol_speed for robot in fleet.robots]
        states.append(State(step / 10, places, velocities, (Duty.WORKING,) * count))
        places = places + np.multiply(velocities, draw.uniform(0.09, 0.11, count))
    record(fleet, states)
    track = read('rec')[0][fleet.names[0]]
    assert track.places[:, 0].tolist() == [state.positions[0] for state in states]
    assert track.reach == fleet.robots[0].body_length / 2 + 0.02
    assert audited('rec') == approx(replayed('rec'))


def test_nobody_patrols_where_a_recording_lacks_states():
    rig = Rig.started(fleet := make_fleet(SPEEDS, 12), speed=100, duration=90)
    rig.finish()
    record(fleet, [state for state in rig.states if not 30 < state.time < 60])
    assert audited('rec') > 30 and 'states are missing' in read('rec')[1]
