"""The table of test cycles, for checking a supplier's claim."""

from collections.abc import Mapping

from rackwise.support.tables import Table, number

_NAMES = {
    "single_cycle_time.test_points": "Single cycle",
    "dual_cycle_time.test_points": "Dual cycle (combined cycle)",
    "lift_cycle_time.test_points": "Single cycle of a tote lift",
}


def fem_cycles_tables(figures: Mapping[str, float]) -> list[Table]:
    """Returns the table if the figures have any test cycles."""
    rows = [
        [label, number(figures[name]), f"{3600 / figures[name]:,.1f}"]
        for name, label in _NAMES.items()
        if figures.get(name)
    ]
    title = "FEM-style test cycles of one machine, with one load, no relocation and no wait"
    return [Table(title, ["cycle", "seconds", "per hour"], "lrr", rows)] if rows else []
