"""Bags as `ros2 bag record` lays them out, written without our own writer."""

import sqlite3
from pathlib import Path

import numpy as np
import yaml
import zstandard
from mcap.writer import Writer

from fence_patrol.files.recording.types import typestore

JOINTS, TEXT = 'sensor_msgs/msg/JointState', 'std_msgs/msg/String'
TOPICS = {'/fence/state': JOINTS, '/fence/status': TEXT, '/chatter': TEXT}
STORE = typestore()


def joints(state, names):
    stamp = STORE.types['builtin_interfaces/msg/Time'](*divmod(round(state.time * 1e9), 10**9))
    columns = map(np.array, (state.positions, state.velocities, [1.0] * len(names)))
    message = STORE.types[JOINTS](STORE.types['std_msgs/msg/Header'](stamp, ''), names, *columns)
    return bytes(STORE.serialize_cdr(message, JOINTS))


def text(data):
    return bytes(STORE.serialize_cdr(STORE.types[TEXT](data), TEXT))


def profiles(release):
    """What two publishers offer. Humble writes numbers, and Jazzy words."""
    words = ('keep_last', 'reliable', 'volatile', 'transient_local', 'automatic')
    history, reliability, *durabilities, liveliness = (
        (1, 1, 2, 1, 1) if release == 'humble' else words
    )
    times = ('deadline', 'lifespan', 'liveliness_lease_duration')
    return yaml.safe_dump(
        [
            {'history': history, 'depth': 10, 'reliability': reliability, 'durability': durability}
            | {'liveliness': liveliness, 'avoid_ros_namespace_conventions': False}
            | {key: {'sec': 9223372036, 'nsec': 854775807} for key in times}
            for durability in durabilities
        ]
    )


def open_db3(path, release='jazzy', journal='MEMORY'):
    jazzy, database = release == 'jazzy', sqlite3.connect(path)
    database.executescript(f"""
        PRAGMA journal_mode = {journal}; PRAGMA synchronous = OFF;
        CREATE TABLE schema(schema_version INTEGER PRIMARY KEY, ros_distro TEXT NOT NULL);
        CREATE TABLE metadata(id INTEGER PRIMARY KEY, metadata_version INTEGER, metadata TEXT);
        CREATE TABLE topics(id INTEGER PRIMARY KEY, name TEXT, type TEXT,
            serialization_format TEXT, offered_qos_profiles TEXT
            {', type_description_hash TEXT' * jazzy});
        {
        '''CREATE TABLE message_definitions(id INTEGER PRIMARY KEY, topic_type TEXT, encoding TEXT,
            encoded_message_definition TEXT, type_description_hash TEXT);'''
        * jazzy
    }
        CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id INTEGER NOT NULL,
            timestamp INTEGER NOT NULL, data BLOB NOT NULL);
        CREATE INDEX timestamp_idx ON messages (timestamp ASC);
        INSERT INTO schema VALUES ({3 + jazzy}, '{release}');
    """)
    for topic in TOPICS.items():
        row = (*topic, 'cdr', profiles(release), *[''] * jazzy)
        database.execute(f'INSERT INTO topics VALUES (NULL{", ?" * len(row)})', row)
    database.commit()
    return database


def insert(database, rows):
    """A row is the time, the topic and the bytes."""
    numbered = ((list(TOPICS).index(topic) + 1, nanos, data) for nanos, topic, data in rows)
    database.executemany('INSERT INTO messages VALUES (NULL, ?, ?, ?)', numbered)


def write_db3(path, rows, release):
    insert(database := open_db3(path, release), rows)
    database.commit()
    database.close()


def write_mcap(path, rows, release):
    with path.open('wb') as file:
        writer = Writer(file, chunk_size=2048)
        writer.start('ros2')
        offer, channels = {'offered_qos_profiles': profiles(release)}, {}
        for name, kind in TOPICS.items():
            schema = writer.register_schema(kind, 'ros2msg', b'')
            channels[name] = writer.register_channel(name, 'cdr', schema, offer)
        for nanos, topic, data in rows:
            writer.add_message(channels[topic], nanos, data, nanos)
        writer.finish()


def write_bag(rows, suffix='db3', files=1, release='jazzy'):
    """Make the folder `bag`, and return its files."""
    Path('bag').mkdir()
    paths = [Path(f'bag/bag_{number}.{suffix}') for number in range(files)]
    for number, path in enumerate(paths):
        share = rows[number * len(rows) // files : (number + 1) * len(rows) // files]
        {'db3': write_db3, 'mcap': write_mcap}[suffix](path, share, release)
    describe(paths, len(rows), release)
    return paths


def describe(paths, count, release='jazzy'):
    information = {
        'version': 9 if release == 'jazzy' else 5,
        'storage_identifier': 'sqlite3' if '.db3' in paths[0].name else 'mcap',
        'message_count': count,
        'relative_file_paths': [path.name for path in paths],
    }
    Path('bag/metadata.yaml').write_text(yaml.dump({'rosbag2_bagfile_information': information}))


def compress(path, keep=False):
    compressed = Path(f'{path}.zstd')
    compressed.write_bytes(zstandard.compress(path.read_bytes()))
    if not keep:
        path.unlink()
    return compressed


def cut(path, size):
    path.write_bytes(path.read_bytes()[:size])
