"""The page's port."""

import os
import socket

from fence_patrol.errors import InputError

HOST = '127.0.0.1'


def listen(port: int) -> socket.socket:
    """A socket on this port of this computer alone, or for 0 on any that is free."""
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        cause = os.strerror(error.errno or 0).lower()
        raise InputError(
            f'cannot serve the page on port {port}: {cause}; name another, or none for a free one'
        ) from None
