"""The definitions of the standard messages, which are the same in every ROS 2 release."""

import functools
from typing import Any

from rosbags.typesys import Stores, get_typestore


@functools.cache
def typestore() -> Any:
    """It describes messages, and reads them."""
    return get_typestore(Stores.ROS2_JAZZY)
