"""The flow around shuttle aisles beside its SimPy model."""

import math
from statistics import fmean

import rackwise
from audits import simpy_flow
from audits.simpy_flow import Design

TOLERANCES = {"line_throughput": 0.02, "throughput": 0.02, "order_time": 0.05}
DESIGNS = {
    "rate, loop": Design(rate=1000),
    "rate, delay, few SKUs": Design(rate=700, travel_time=40, workstations=3, skus=300, skew=0.3),
    "max, limited by pickers": Design(workstations=2, pick_time=10),
    "max, limited by the rack": Design(aisles=1, workstations=3, travel_time=20),
    "max, limited by called loads": Design(called_loads=4, travel_time=30),
    "max, circling": Design(workstations=3, buffer=1, lane=1, length=40, variability=1),
    "rate, limited units": Design(rate=700, units=20, line_units=3),
}


def scenario_of(design):
    """Returns the same warehouse for rackwise. The example has the SimPy aisle's devices."""
    if design.travel_time is None:
        conveyor = {name: getattr(design, name) for name in ("length", "speed", "pitch", "lane")}
    else:
        conveyor = {"travel_time": design.travel_time}
    picking = "order_slots buffer changeover_time pick_time order_time variability".split()
    demand = "fill order_lines line_units skus skew".split()
    return rackwise.example("shuttle").replace(
        {
            "rack": {"aisles": design.aisles, "tiers": design.tiers, "columns": design.columns},
            "shuttles.per_aisle": design.tiers,
            "tote_lifts.capacity": 1,
            "demand": {name: getattr(design, name) for name in demand},
            "demand.rate": design.rate or "max",
            "demand.arrivals": "poisson",
            "demand.backlog": None if design.rate else design.backlog,
            "workstations": {name: getattr(design, name) for name in picking},
            "workstations.count": design.workstations,
            "release": {"rule": "fcfs", "loads": design.called_loads},
            "conveyor": conveyor,
            "stock.units": "unlimited" if design.units == math.inf else design.units,
            "stock.decant_time": design.decant_time,
        }
    )


def compare(design, hours, replications, warmup_hours=2):
    """Returns each metric's value in rackwise and in SimPy."""
    runs = [simpy_flow.run(design, hours, warmup_hours, seed) for seed in range(replications)]
    run = {"hours": hours, "warmup_hours": warmup_hours, "replications": 10}
    ours = rackwise.simulate(scenario_of(design).replace({"run": run}), jobs=1).metrics
    names = [name for name in runs[0] if name in ours]
    return {name: (ours[name].value, fmean(run[name] for run in runs)) for name in names}
