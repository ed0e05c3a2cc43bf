"""Starts the command line, as `wadecast` or as `python -m wadecast_addin`."""

import gc
import sys

from wadecast_addin.system import collector


def start() -> int:
    # Nearly all that a command makes lasts until it ends, so searching for cycles only delays it.
    with collector.paused():
        from wadecast_addin.cli import main

        status = main()
        gc.freeze()  # or Python would search once more as it exits
    return status


if __name__ == "__main__":
    sys.exit(start())
