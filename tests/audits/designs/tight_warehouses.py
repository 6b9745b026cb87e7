"""Small random warehouses in which every buffer holds one load."""

import rackwise

SYSTEMS = ("shuttle", "crane", "roaming", "climber", "avs")
PITCH = 0.8


def example(system):
    """Returns a system's example, without the stations that would exclude workstations."""
    scenario = rackwise.example(system)
    return scenario.replace({"stations": None}) if system in ("climber", "avs") else scenario


def random_store(system, draw):
    """Returns the keys of a small storage system, which has at least eight slots."""

    def one_of(names):
        return draw.choice(names.split())

    tiers = draw.randint(2, 5)
    rack = {"aisles": draw.randint(1, 3), "tiers": tiers, "columns": draw.randint(3, 10)}
    if system == "shuttle":
        return {
            "rack": rack | {"depth": draw.randint(1, 2), "buffer_capacity": 1},
            "shuttles.per_aisle": draw.randint(1, tiers),
            "tote_lifts.capacity": draw.randint(1, 3),
            "control": {
                "scheduling": one_of("dual-cycle fcfs nearest due-date look-ahead rollout joint"),
                "transfer": one_of("fcfs nearest most-tasks most-work balanced"),
                "tier_choice": one_of("random balanced lowest affinity"),
                "max_wait_cycles": draw.choice([1, 3, 30, "none"]),
                "zones": draw.choice([1, 1, 2]),
            },
        }
    if system == "crane":
        return {
            "rack": rack | {"depth": draw.choice([1, 1, 2, 4])},
            "rack.lane_speed": draw.choice([None, None, None, 0.2]),
            "cranes": {"loads": draw.randint(1, 4), "extra_load_time": draw.choice([None, 2])},
            "control.storage": one_of("closest-open random emptiest-lane same-sku"),
            "control.relocation": one_of("as-storage nearest"),
            "control.scheduling": one_of("fcfs nearest total-travel optimal-block random"),
            "control.zones": draw.choice([1, 2, "per-sku"]),
        }
    if system == "roaming":
        return {
            "rack": rack | {"aisles": draw.randint(2, 3), "tiers": tiers - 1, "cross_aisles": 2},
            "shuttles.count": draw.randint(1, 6),
            "lifts.count": draw.randint(1, 2),
            "control.scheduling": one_of("fcfs last-scheduled index"),
            "control.delivery_order": one_of("routing clearance none"),
        }
    if system == "climber":
        blocking = one_of("none wait recirculate")
        return {"rack": rack, "robots.per_aisle": draw.randint(1, 8), "control.blocking": blocking}
    return {"rack": rack, "shuttles.per_aisle": draw.randint(1, 6)}


def random_flow(draw):
    """Returns the keys of the flow around a store, but for demand and times of day."""
    if draw.random() < 0.8:
        places = draw.choice([2, 3, 5, 10, 30])
        conveyor = {"length": PITCH * places, "pitch": PITCH, "speed": draw.choice([0.5, 1, 5])}
    else:
        conveyor = {"travel_time": draw.choice([0, 20])}
    return {
        "workstations": {
            "count": draw.randint(1, 4),
            "order_slots": draw.choice([1, 2, 20]),
            "buffer": 1,
            "changeover_time": draw.choice([0, 3]),
            "pick_time": draw.choice([0.1, 5, 40]),
            "unit_time": draw.choice([0, 1]),
            "order_time": draw.choice([0, 6]),
            "variability": draw.choice([0, 0.5, 1]),
        },
        "release": {
            "loads": draw.choice([1, 3, 40]),
            "rule": draw.choice(["fcfs", "due-time", "shared-skus"]),
            "split_above": draw.choice([None, 1, 2, 5]),
            "max_passes": draw.choice([1, 200]),
        },
        "conveyor": conveyor | {"lane": 1},
        "stock": {
            "units": draw.choice(["unlimited", 2, 7]),
            "start": draw.choice(["in-use", "full"]),
            "decanters": draw.choice([None, 1]),
            "decant_time": draw.choice([0, 45]),
            "return_to": draw.choice(["same-aisle", "emptiest", "shortest-queue"]),
            "load_choice": draw.choice(["fewest-units", "shortest-queue"]),
        },
        "demand.fill": draw.choice([0.6, 0.9, 1]),
    }
