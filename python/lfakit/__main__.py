"""The `lfa` command."""

import signal
import sys

from . import _native


def main() -> None:
    # Ctrl-C ends the process at once, as it ends the binary.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.main(["lfa", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
