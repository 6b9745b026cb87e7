"""The aisles of Li (2022), Tables 4.5 and 4.6, as rackwise scenarios."""

import rackwise
from rackwise.systems.shuttle.validation import printed_figures

# Tiers, columns, shuttles, and the rate at which Li's estimate puts the busiest device at 90%.
CONFIGURATIONS = [
    (tiers, columns, shuttles, rate)
    for tiers, columns, fleets, rates in printed_figures()["table_4_6"]["racks"]
    for shuttles, rate in zip(fleets, rates, strict=True)
]
RELOCATION_RATIO = (0.355, 0.385)


def allowed_utilization(tiers, shuttles):
    """Li's estimate runs high for tier-to-tier aisles, so their band lies lower."""
    return (0.875, 0.925) if shuttles == tiers else (0.84, 0.92)


LI_PRICES = {"per_slot": 12.5, "per_vehicle": 5000, "per_lift": None}  # beside the example's


def li_aisle(tiers, columns, shuttles, rate):
    """The example scenario has the devices of Table 4.5."""
    return rackwise.example("shuttle").replace(
        {
            "rack.aisles": 1,
            "rack.tiers": tiers,
            "rack.columns": columns,
            "shuttles.per_aisle": shuttles,
            "demand": {"rate": rate, "arrivals": "lognormal"},
            "cost": LI_PRICES,
        }
    )


def all_li_aisles():
    """All 100 designs of section 4.6.1, by the rule given there for racks and fleets."""
    return [
        li_aisle(tiers, tiers * aspect, round(share * tiers), 1)
        for tiers in (10, 12, 14, 16, 18)
        for aspect in (4, 8, 12, 16, 20)
        for share in (1 / 3, 1 / 2, 2 / 3, 1)
    ]
