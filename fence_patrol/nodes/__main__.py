"""`python -m fence_patrol.nodes fence_robot ...` runs an executable wherever scripts were put."""

import sys

from fence_patrol.nodes import entry

sys.exit(getattr(entry, sys.argv.pop(1).removeprefix('fence_'))())
