"""Runs the flow on two public order files, which are not part of the project.

python benchmarks/flow_cases.py pile-on FILE    Saci's order lines, by release rule
python benchmarks/flow_cases.py miniload FILE   the requests of the Munich miniload's week
"""

import sys

import rackwise

# The cranes are as `calibrate` fits them to the site's log.
MINILOAD = {
    "rack": {
        "aisles": 4,
        "tiers": 25,
        "columns": 81,
        "depth": 2,
        "tier_height": 0.4,
        "column_width": 0.5,
        "first_column": 0.94,
        "first_tier": 0.09,
    },
    "cranes": {
        "speed": 5.57,
        "acceleration": 1.44,
        "hoist_speed": 1.24,
        "hoist_acceleration": 0.88,
        "loads": 2,
        "slot_time": [5.48, 6.32],
        "io_time": 2.99,
        "extra_load_time": 1.3,
    },
    "control.storage": "random",
    "demand.fill": 3532 / 32_400,  # Each of the file's 3,530 SKUs is one tote.
    "run.replications": 10,
}
PICKING = {
    "workstations": {
        "order_slots": 1,
        "buffer": 7,
        "changeover_time": 5.4,
        "pick_time": 30.7,
        "variability": 1.2,
        "order_time": 0,
    },
    "release": {"rule": "fcfs", "loads": 7},
    "conveyor": {"length": 103, "speed": 1},
}


def shown(metric, decimals=0):
    return f"{metric.value:,.{decimals}f} +/- {metric.half_width:,.{decimals}f}"


def pile_on(orders):
    """Each day's orders are released in one wave, after the last of them has come."""
    scenario = rackwise.example("shuttle").replace(
        {"workstations": {"count": 1, "order_slots": 6}, "release.waves": ["16:00"]}
    )
    found = {}
    for rule in ("fcfs", "shared-skus"):
        result = rackwise.simulate(scenario.replace({"release.rule": rule}), orders=orders)
        found[rule] = result.metrics["pile_on"]
        print(f"{rule}: {shown(found[rule], 3)}")
    print(f"Gain: {found['shared-skus'].value / found['fcfs'].value - 1:.1%}")


def miniload(orders):
    alone = rackwise.example("crane").replace(MINILOAD)
    metrics = rackwise.simulate(alone, orders=orders).metrics
    print(f"No workstations: {shown(metrics['retrieval_time'])} s from request to set-down")
    for count in (3, 2):
        scenario = alone.replace(PICKING | {"workstations.count": count})
        metrics = rackwise.simulate(scenario, orders=orders).metrics
        print(f"{count} workstations: {shown(metrics['delivery_time'])} s")
        for name in ("retrievals_per_cycle", "relocations_per_retrieval"):
            print(f"  {name}: {shown(metrics[name], 3)}")


if __name__ == "__main__":
    {"pile-on": pile_on, "miniload": miniload}[sys.argv[1]](sys.argv[2])
