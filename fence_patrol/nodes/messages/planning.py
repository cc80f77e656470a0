"""What the world and the planner send about all robots at once, as JSON in a String."""

import json
import math
from collections.abc import Mapping, Sequence
from typing import Any

from std_msgs.msg import String

from fence_patrol.core.idleness import Pass
from fence_patrol.model.state import Course, State
from fence_patrol.planner.schedule import Schedule


def write_courses(roster: int, names: Sequence[str], state: State) -> String:
    """The message for `fence/courses`, which goes with the roster of this number.

    `courses` has the fields of `Course` for each robot under way, by name. `ahead` is `null` for
    one that circles. Each of the recent `passes` is a start time and position, an end time and
    position, and half a body. `unsettled` and the names in `crowded_out` are as in `State`.
    """
    named = {
        names[index]: {key: None if x == math.inf else x for key, x in course._asdict().items()}
        for index, course in state.courses.items()
    }
    fields = {'courses': named, 'passes': state.passes, 'unsettled': state.unsettled}
    fields['crowded_out'] = [names[index] for index in state.crowded_out]
    return String(data=json.dumps({'roster': roster, **fields}))


def read_courses(message: String, names: Sequence[str]) -> tuple[int, dict[str, Any]] | None:
    """The roster's number and these fields of its state, or None if they are not of this fleet."""
    index = {name: place for place, name in enumerate(names)}
    try:
        data = json.loads(message.data)
        courses = {
            index[name]: Course(
                *(math.inf if each[key] is None else float(each[key]) for key in Course._fields)
            )
            for name, each in data['courses'].items()
        }
        passes = [Pass(*map(float, each)) for each in data.get('passes', ())]
        fields = {'courses': courses, 'passes': passes, 'unsettled': bool(data.get('unsettled'))}
        fields['crowded_out'] = [index[name] for name in data.get('crowded_out', ())]
        return int(data['roster']), fields
    except (AttributeError, KeyError, TypeError, ValueError):
        return None


def write_schedules(
    roster: int, names: Sequence[str], schedules: Mapping[int, Schedule]
) -> String:
    """The message for `fence/schedules`. Sending all at once halves a large fleet's start-up."""
    named = {names[index]: vars(schedule) for index, schedule in schedules.items()}
    return String(data=json.dumps({'roster': roster, 'schedules': named}))


def read_schedules(message: String, names: Sequence[str]) -> tuple[int, dict[int, Schedule]]:
    """The roster's number and the schedules by index. There are none in a malformed message."""
    index = {name: place for place, name in enumerate(names)}
    try:
        data = json.loads(message.data)
        return int(data['roster']), {
            index[name]: Schedule(
                float(each['start']), tuple(each['times']), tuple(each['positions']), each['loop']
            )
            for name, each in data['schedules'].items()
        }
    except (AttributeError, KeyError, TypeError, ValueError):
        return 0, {}
