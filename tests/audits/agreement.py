"""The shuttle simulator beside the SimPy model of an aisle."""

from statistics import fmean

import rackwise
from audits import simpy_aisle
from audits.designs.li_aisles import li_aisle
from audits.simpy_aisle import Design

DESIGNS = (
    Design(tiers=10, columns=160, shuttles=10, rate=480),
    Design(tiers=14, columns=56, shuttles=14, rate=540),
    Design(tiers=14, columns=168, shuttles=7, rate=250),
    Design(tiers=18, columns=216, shuttles=6, rate=150),
    Design(tiers=8, columns=100, shuttles=5, rate=300, depth=1, lift_capacity=1),
    Design(tiers=12, columns=80, shuttles=12, rate=500, lift_capacity=3, variability=1.5, fill=0.6),
)


def tolerance(metric):
    return 0.02 if metric.startswith("utilization") else 0.05


def compare(design, hours, replications):
    """Each metric's value in rackwise and in SimPy."""
    runs = [simpy_aisle.run(design, hours, 5, seed) for seed in range(replications)]
    scenario = li_aisle(design.tiers, design.columns, design.shuttles, design.rate).replace(
        {
            "rack.depth": design.depth,
            "tote_lifts.capacity": design.lift_capacity,
            "demand": {"variability": design.variability, "fill": design.fill},
            "run": {"hours": hours, "warmup_hours": 5, "replications": 10},
        }
    )
    ours = rackwise.simulate(scenario).metrics
    return {
        name: (ours[name].value, fmean(run[name] for run in runs))
        for name in sorted(runs[0].keys() - {"tasks"})
    }
