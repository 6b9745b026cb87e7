"""A short stretch of a simulation's trace, for pictures. Its cost does not grow with the run."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from rackwise.engine.trace import COLUMN_TYPES, Trace
from rackwise.studies.execution.processes import Report
from rackwise.studies.simulate.replication import Replication
from rackwise.systems.workloads.replayed import Replayed

_RETRIEVALS, _LEAST_RETRIEVALS, _FOR_EACH_AISLE, _MOST_ROWS = 6000, 200, 30, 600_000
_LISTS, _OF_THE_FLOW = ("stock", "occupy"), ("order", "load", "workstation")


class _EnoughError(Exception):
    """Ends the run."""


def sample_of(model: Replication[Any], retrievals: float, report: Report) -> pl.DataFrame:
    """Returns the steps from an idle start, or those up to an order file's peak.

    The rows that list the stock, the occupied cells and the flow are left out. The stretch is no
    longer than the `retrievals` of one measured run, since these may be costly.
    """
    scenario, stores = model.scenario, model.equipment.stores
    count = max(
        _LEAST_RETRIEVALS, min(round(retrievals), max(_RETRIEVALS, _FOR_EACH_AISLE * stores))
    )
    if isinstance(model.workload, Replayed):
        lines = max(1, round(count / scenario.demand.growth))
        model = replace(model, workload=_up_to_the_peak(model.workload, lines))
    else:
        model = replace(
            model, scenario=scenario.replace({"run": {"cycles": count, "warmup_cycles": 0}})
        )
    batches = [pl.DataFrame(schema=COLUMN_TYPES)]

    def keep(rows: Sequence[Sequence[Any]]) -> None:
        steps = [
            row for row in rows if row[1] not in _LISTS and not row[0].startswith(_OF_THE_FLOW)
        ]
        if steps:
            batches.append(pl.DataFrame(steps, COLUMN_TYPES, orient="row"))
        if sum(map(len, batches)) > _MOST_ROWS:
            raise _EnoughError

    with suppress(_EnoughError):
        trace = Trace(keep)
        model.run(trace, report)
        trace.flush()
    return pl.concat(batches)


def _up_to_the_peak(workload: Replayed, lines: int) -> Replayed:
    """Returns an excerpt that ends with the busiest hour, or the file's start if that is near."""
    hours = np.frombuffer(workload.replay.times) // 3600
    busy, counts = np.unique(hours, return_counts=True)
    end = max(lines, int(np.searchsorted(hours, busy[counts.argmax()], side="right")))
    return workload.excerpt(end - lines, end)
