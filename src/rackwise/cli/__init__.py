"""The command line: it parses, calls and shows."""

import signal
import sys

from rackwise.cli.streams import guard_streams
from rackwise.support.errors import InputError, StallError


def main() -> None:
    """Exits with 0 when done, 1 on a negative answer, 2 on bad input and 130 when interrupted."""
    # Being told to terminate cleans up like Ctrl-C.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    guard_streams()
    try:
        from rackwise.cli.app import app
        from rackwise.cli.output import complain

        try:
            app(prog_name="rackwise")
        except (InputError, OSError) as error:
            complain("error", str(error))
            sys.exit(2)
        except MemoryError:
            complain("error", "The memory ran out. Make the scenario smaller, or use --jobs 1.")
            sys.exit(2)
        except StallError as error:
            complain("error", str(error))
            sys.exit(1)
    except KeyboardInterrupt:
        sys.exit(130)
