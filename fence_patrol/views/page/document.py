"""The page as one HTML text, which loads nothing else."""

import base64
import hashlib
import re
from html import escape
from importlib.resources import files
from typing import Any

from fence_patrol.views import palette
from fence_patrol.views.page.content import as_json

# Each script imports only those before it, so they can be joined into one.
_SCRIPTS = (
    'browser run times canvas map diagram curve charge dom events panel player remote live main'
)
_PALETTE = {
    'robots': palette.ROBOTS,
    'ages': [(age, [255 * each for each in colour]) for age, colour in palette.AGE_STOPS.items()],
    'creeping': [round(255 * each) for each in palette.CREEPING],
    'zone': [round(255 * each) for each in palette.ZONE],
    'noTarget': [round(255 * each) for each in palette.NO_TARGET],
    'target': palette.TARGET,
    'recent': palette.RECENT_IDLENESS,
    'shortHanded': palette.SHORT_HANDED,
}


def document(content: dict[str, Any]) -> str:
    """The page with this content. Without `frames`, it asks its server for them."""
    script = ''.join(_asset(f'{name}.js') for name in _SCRIPTS.split())
    script = re.sub(r'^import [^;]*;\n|^export ', '', script, flags=re.MULTILINE)
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    parts = {
        'DIGEST': digest,
        'STYLE': _asset('style.css'),
        'SCRIPT': script,
        'CONTENT': as_json({**content, 'palette': _PALETTE}),
    }
    return _filled('page.html', parts)


def still_document(title: str, body: str) -> str:
    """A page in the same style that has no script, and is meant to be printed too."""
    style = _asset('style.css') + _asset('report.css')
    return _filled('report.html', {'TITLE': escape(title), 'STYLE': style, 'BODY': body})


def _filled(name: str, parts: dict[str, str]) -> str:
    return re.sub('@([A-Z]+)@', lambda mark: parts[mark[1]], _asset(name))


def _asset(name: str) -> str:
    return (files('fence_patrol.views.page') / 'assets' / name).read_text('utf-8')
