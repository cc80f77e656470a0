"""Serve the page on this computer alone, from a thread of its own."""

import asyncio
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

from aiohttp import web
from aiohttp.typedefs import Handler

from fence_patrol.views.page.port import HOST, listen
from fence_patrol.views.page.presses import Answer

_OWN_HOSTS = (HOST, 'localhost', '[::1]')
# Seconds for browsers to fetch the last state, and the same if none has yet.
_EXIT_DELAY, _LONG_EXIT_DELAY = 0.5, 1.5
_HEADERS = {
    'Cache-Control': 'no-store',
    'Content-Security-Policy': "frame-ancestors 'none'",
    'X-Content-Type-Options': 'nosniff',
}


Act = Callable[[str, str], Future[Answer] | None]


class PageServer:
    """Browsers fetch the state when they are ready for it, so none can hold up the run.

    `act` takes a button's name and a robot's. It returns the answer to come, or None to refuse.
    A page whose `run` is another than the server's loads itself again.
    """

    def __init__(self, page: str, port: int, act: Act | None = None, run: str = '') -> None:
        self.state = self.fetched = '{}'  # the latest, and the latest that a browser has had
        self.opened = False
        self._page, self._act, self._run = page, act, run
        self._heard_at: float | None = None
        listener = listen(port)
        self.address = f'http://{HOST}:{listener.getsockname()[1]}/'
        app = web.Application(middlewares=[_guard], client_max_size=4096)
        app.add_routes([web.get('/', self._on_page), web.get('/state', self._on_state)])
        app.add_routes([web.post('/act', self._on_act)])
        loop, runner = asyncio.new_event_loop(), web.AppRunner(app, access_log=None)
        loop.run_until_complete(runner.setup())
        loop.run_until_complete(web.SockSite(runner, listener).start())
        threading.Thread(target=loop.run_forever, daemon=True).start()

    @property
    def exit_delay(self) -> float:
        """For how long after the last state to go on serving."""
        return _LONG_EXIT_DELAY if self.opened and self.fetched is not self.state else _EXIT_DELAY

    def show(self, state: str) -> None:
        """Take in the latest state."""
        self.state, self._heard_at = state, time.monotonic()

    async def _on_page(self, _: web.Request) -> web.Response:
        self.opened = True
        return web.Response(text=self._page, content_type='text/html', headers=_HEADERS)

    async def _on_state(self, _: web.Request) -> web.Response:
        silence = 0.0 if self._heard_at is None else time.monotonic() - self._heard_at
        headers = {**_HEADERS, 'Run': self._run, 'Silence': f'{silence:.3f}'}
        self.opened, self.fetched = True, self.state
        return web.Response(text=self.fetched, content_type='application/json', headers=headers)

    async def _on_act(self, request: web.Request) -> web.Response:
        # Another site's form cannot send this type, and its script may not.
        if request.content_type != 'application/json':
            raise web.HTTPUnsupportedMediaType(text='send JSON')
        try:
            body: Any = await request.json()
            action, robot = str(body['action']), str(body.get('robot', ''))
        except (ValueError, KeyError, TypeError, LookupError, RecursionError):
            raise web.HTTPBadRequest(
                text='send an object with action, and perhaps robot'
            ) from None
        if not self._act:
            raise web.HTTPConflict(text='a recording cannot be changed')
        if not (coming := self._act(action, robot)):
            raise web.HTTPConflict(
                text='this run does not allow it; a page never arms a real base'
            )
        answer = await asyncio.shield(asyncio.wrap_future(coming))
        return web.json_response(answer._asdict(), headers=_HEADERS)


@web.middleware
async def _guard(request: web.Request, handler: Handler) -> web.StreamResponse:
    """Refuse another site's page. Any port will do, since an SSH tunnel may have its own."""
    host = request.headers.get('Host', '').lower()
    name, _, port = host.rpartition(':')
    if not (host in _OWN_HOSTS or (name in _OWN_HOSTS and port.isdecimal())):
        raise web.HTTPForbidden(text=f'open this page as {HOST} or localhost')
    if request.headers.get('Origin', f'http://{host}').lower() != f'http://{host}':
        raise web.HTTPForbidden(text='requests from other sites are refused')
    return await handler(request)
