"""Save a page, and read its content."""

import json
import re

from fence_patrol import save_fleet
from fence_patrol.cli.main import main


def content_of(page):
    return json.loads(re.search(r'type="application/json">(.*?)</script>', page)[1])


def saved(folder, fleet, *words, name='f.yaml', status=0):
    save_fleet(fleet, folder / name)
    (page := folder / 'p.html').unlink(missing_ok=True)
    assert main(['simulate', str(folder / name), '--plot', str(page), *words]) == status
    return page.read_text(), content_of(page.read_text())
