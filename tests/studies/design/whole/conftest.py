import random

import pytest
from audits.designs.small_briefs import brief_of, made_up_orders, shifts, write_orders


@pytest.fixture
def hall(tmp_path):
    """Makes a brief for cranes and a morning's orders, perhaps so many minutes later."""

    def hall(moved_by=0, orders=None, **changes):
        orders = orders or made_up_orders(random.Random(1), 200, 480, 720, skus=150)
        keys = {
            "needs.loads": 1000,
            "needs.orders": write_orders(tmp_path / f"day{moved_by}.csv", orders, moved_by),
            "needs.on_time": 0.95,
            "needs.technologies": ["crane"],
            "site": {"length": 40, "width": 16, "height": 4},
            "shifts": shifts([(480, 600), (615, 780)], [(570, 600), (720, 750)], moved_by),
            "workstations": {"pick_time": 5, "changeover_time": 3},
        }
        return brief_of(keys, tmp_path).replace(changes)

    return hall


@pytest.fixture
def pallets(tmp_path):
    keys = {"needs.load": "pallet", "needs.loads": 1500, "needs.rate": 40}
    keys |= {"needs.technologies": ["crane"], "site": {"length": 70, "width": 30, "height": 14}}
    return lambda **changes: brief_of(keys, tmp_path).replace(changes)
