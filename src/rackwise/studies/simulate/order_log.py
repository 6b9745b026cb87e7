"""The order log on its way to disk."""

from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING

from rackwise.engine.events import NEVER
from rackwise.support.files import whole_file
from rackwise.systems.workloads.base import Outcome

if TYPE_CHECKING:
    import polars as pl


def write_order_log(outcome: Outcome, names: "pl.Series | None", target: Path) -> None:
    """Writes one row for each order. `names` are the order numbers of a replayed file."""
    from rackwise.support.csv_files import write_safe_csv

    frame = _frame(outcome, names)
    with whole_file(target) as path:
        if target.suffix.lower() == ".csv":
            write_safe_csv(frame, path)
        else:
            frame.write_parquet(content := BytesIO())
            path.write_bytes(content.getvalue())


def _frame(outcome: Outcome, names: "pl.Series | None") -> "pl.DataFrame":
    import numpy as np
    import polars as pl

    log = outcome.order_log
    assert log is not None

    def column(name: str, kind: type) -> "pl.Series":
        values = getattr(log, name)
        return pl.Series(np.frombuffer(values, kind) if len(values) else np.empty(0, kind))

    times = ("requested", "due", "opened", "finished")
    frame = pl.DataFrame(
        {"lines": column("lines", np.int64), "workstation": column("workstations", np.int64)}
        | {name: column(name, float) for name in times}
    )
    order = pl.int_range(1, pl.len() + 1)
    if names is not None:
        numbers = pl.Series(outcome.order_numbers, dtype=pl.Int64)
        own = pl.lit(names.gather(numbers.clip(0, len(names) - 1)))
        order = (
            pl.when(pl.lit(numbers) >= len(names))
            .then(pl.format("added {}", pl.lit(numbers) - len(names) + 1))
            .when(own == "")
            .then(pl.format("unnumbered {}", pl.lit(numbers) + 1))
            .otherwise(own)
        )
    return frame.select(
        order.alias("order"),
        pl.col("lines", "workstation").replace(0, None),
        *(pl.when(pl.col(name) < NEVER).then(pl.col(name).round(6)) for name in times),
    )
