import pytest

import rackwise

RACK = {"aisles": 2, "tiers": 20, "columns": 80, "depth": 2, "aisle_pitch": None}
CRANES = {"speed": 4, "acceleration": 2, "hoist_speed": 1.2, "hoist_acceleration": 1.5}
TIMES = {"loads": 2, "slot_time": [5, 6], "io_time": 3, "extra_load_time": 1.2}


@pytest.fixture
def miniload():
    """A double-deep miniload whose cranes carry two totes."""
    return rackwise.example("crane").replace(
        {
            "rack": RACK | {"tier_height": 0.4, "column_width": 0.5, "first_column": 1},
            "cranes": CRANES | TIMES,
            "control.storage": "random",
            "demand": {"rate": "max", "arrivals": None, "fill": 0.7},
            "run": {"hours": 4, "warmup_hours": 0, "replications": 1},
        }
    )


@pytest.fixture
def value():
    """Finds a row of a calibration's values."""

    def find(found, key, depth=None):
        [row] = [row for row in found.values if (row["key"], row["depth"]) == (key, depth)]
        return row

    return find


@pytest.fixture
def warns():
    """Tells whether one of an answer's warnings has these words."""
    return lambda found, words: any(words in warning for warning in found.warnings)
