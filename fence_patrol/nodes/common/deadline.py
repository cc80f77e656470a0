"""End the process even if DDS hangs on the way out.

Fast DDS can deadlock when a peer leaves (eProsima/Fast-DDS#6502). Destroying a node then never
returns, and holds the interpreter lock, so only C code can still end the process.
"""

import ctypes
import sys
import time

_SIGEV_THREAD = 2


class _Event(ctypes.Structure):
    """glibc's struct sigevent."""

    _fields_ = (
        ('value', ctypes.c_long),
        ('signal', ctypes.c_int),
        ('notify', ctypes.c_int),
        ('function', ctypes.c_void_p),
        ('rest', ctypes.c_char * 64),
    )


def exit_within(seconds: int, status: int) -> None:
    """Have a POSIX timer call `_exit(status)`, if the process is still there by then."""
    libc = ctypes.CDLL(None) if sys.platform == 'linux' else None
    if libc is None or not hasattr(libc, 'timer_create'):
        return
    event = _Event(status, 0, _SIGEV_THREAD, ctypes.cast(libc._exit, ctypes.c_void_p))
    timer, once = ctypes.c_void_p(), (ctypes.c_long * 4)(0, 0, seconds, 0)
    if libc.timer_create(time.CLOCK_MONOTONIC, ctypes.byref(event), ctypes.byref(timer)) == 0:
        libc.timer_settime(timer, 0, once, None)
