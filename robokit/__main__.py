"""`python -m robokit`, for when the `robokit` command is not on the PATH."""

import sys

from robokit.cli import main

if __name__ == "__main__":
    sys.exit(main())
