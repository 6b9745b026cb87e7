"""The limit on the size of a sweep."""

from rackwise.support.errors import InputError

MOST_RUNS = 1_000_000


def check_runs(runs: int) -> None:
    if runs > MOST_RUNS:
        raise InputError(f"The sweep has {runs:,} runs. The limit is 1 million: vary less.")
