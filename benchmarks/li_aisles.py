"""The aisles of Li (2022), Tables 4.5 and 4.6, as rackwise scenarios."""

import rackwise

# Tiers and columns; then, for each fleet, the rate per hour at which Li's estimate puts the
# busiest device at 90%. These are 15 of the table's 25 racks.
TABLE_4_6 = {
    (10, 40): {3: 164, 5: 320, 7: 496, 10: 628},
    (10, 80): {3: 126, 5: 249, 7: 394, 10: 628},
    (10, 120): {3: 103, 5: 204, 7: 327, 10: 588},
    (10, 160): {3: 86, 5: 175, 7: 280, 10: 514},
    (10, 200): {3: 74, 5: 153, 7: 244, 10: 456},
    (14, 56): {5: 277, 7: 431, 9: 583, 14: 583},
    (14, 112): {5: 211, 7: 332, 9: 453, 14: 583},
    (14, 168): {5: 171, 7: 269, 9: 370, 14: 583},
    (14, 224): {5: 143, 7: 228, 9: 314, 14: 583},
    (14, 280): {5: 124, 7: 197, 9: 272, 14: 522},
    (18, 72): {6: 325, 9: 540, 12: 546, 18: 546},
    (18, 144): {6: 240, 9: 402, 12: 546, 18: 546},
    (18, 216): {6: 190, 9: 322, 12: 453, 18: 546},
    (18, 288): {6: 158, 9: 268, 12: 377, 18: 546},
    (18, 360): {6: 135, 9: 230, 12: 324, 18: 545},
}
CONFIGURATIONS = [
    (tiers, columns, shuttles, rate)
    for (tiers, columns), fleets in TABLE_4_6.items()
    for shuttles, rate in fleets.items()
]
RELOCATION_RATIO = (0.355, 0.385)


def allowed_utilization(tiers, shuttles):
    """Li's estimate runs high for tier-to-tier aisles, so their band lies lower."""
    return (0.875, 0.925) if shuttles == tiers else (0.84, 0.92)


def li_aisle(tiers, columns, shuttles, rate):
    """The example scenario has the devices of Table 4.5."""
    return rackwise.example("shuttle").replace(
        {
            "rack.aisles": 1,
            "rack.tiers": tiers,
            "rack.columns": columns,
            "shuttles.per_aisle": shuttles,
            "demand.rate": rate,
        }
    )
