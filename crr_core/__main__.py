"""``python -m crr_core`` is the ``crr`` command."""

import sys

from crr_core.cli import main

if __name__ == "__main__":
    sys.exit(main())
