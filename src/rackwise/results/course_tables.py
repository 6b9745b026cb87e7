"""The tables of a run by the clock."""

from collections.abc import Mapping, Sequence
from typing import Any

from rackwise.support.tables import Table, hour_label

Row = Mapping[str, Any]

_HOURS_SHOWN = 36
# These are the heading and the decimals of each figure that a row may have.
_COLUMNS = {
    "requested": ("requested", 0),
    "finished": ("finished", 0),
    "backlog": ("backlog at end", 0),
    "retrieval_time": ("mean time (s)", 0),
    "line_time": ("mean time (s)", 0),
    "staff": ("staff", 1),
    "at_work": ("at work", 1),
}


def hourly_table(hours: Sequence[Row], worst: Row | None) -> Table:
    title = "Lines by hour" if "line_time" in hours[0] else "Requests by hour"
    if len(hours) > _HOURS_SHOWN:
        title += f": the worst {_HOURS_SHOWN} of {len(hours):,}, which are all in the JSON"
        hours = worst_hours(hours, worst, _HOURS_SHOWN)
    return _table(title, [{**row, "hour": hour_label(row["hour"])} for row in hours])


def daily_table(hours: Sequence[Row], counted: str) -> Table:
    """Returns the mean day or, of a week, the working day with the largest backlog."""
    days = [hours[start : start + 24] for start in range(0, len(hours), 24)]
    working = [day for day in days if any(row["staff"] for row in day)]
    day = max(working, key=lambda rows: max(row["backlog"] for row in rows))
    which = "of a mean day" if len(days) == 1 else "of the day with the largest backlog"
    return _table(f"{counted} by hour {which}", day)


def _table(title: str, hours: Sequence[Row]) -> Table:
    names = [name for name in _COLUMNS if name in hours[0]]
    rows = [
        [row["hour"], *("" if row[n] is None else f"{row[n]:,.{_COLUMNS[n][1]}f}" for n in names)]
        for row in hours
    ]
    return Table(
        title, ["hour from", *(_COLUMNS[n][0] for n in names)], "l" + "r" * len(names), rows
    )


def worst_hours(hours: Sequence[Row], worst: Row | None, count: int) -> list[Row]:
    """Returns `count` of a replay's clock hours, in order of time.

    Those that hold the `worst` 60 minutes are always among them. The others are taken in turn by
    the longest times, the largest backlog, the most requests and the most completions.
    """
    labels = {worst[end][:13] for end in ("start", "end")} if worst else set()
    chosen = [at for at, hour in enumerate(hours) if hour["hour"][:13] in labels]

    def ranked(name: str) -> list[int]:
        # A backlog that only stands through a closed hour says nothing new.
        return sorted(
            range(len(hours)),
            key=lambda at: (
                not (hours[at]["requested"] or hours[at]["finished"]),
                -(hours[at].get(name) or 0),
            ),
        )

    time = "line_time" if "line_time" in hours[0] else "retrieval_time"
    for places in zip(*map(ranked, (time, "backlog", "requested", "finished")), strict=True):
        chosen += places
    return [hours[at] for at in sorted(list(dict.fromkeys(chosen))[:count])]
