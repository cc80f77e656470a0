"""`python -m fence_patrol` is the fence-patrol command."""

import sys

from fence_patrol.cli.main import main

if __name__ == '__main__':
    sys.exit(main())
