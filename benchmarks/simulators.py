"""Times every simulator on its example, never short of work. Name cases to run only those."""

import sys
import time

import rackwise
from rackwise.systems.registry import SYSTEMS

CASES = {name: (name, {}) for name in SYSTEMS} | {
    "one-tier": ("roaming", {"rack.tiers": 1, "shuttles.count": 30, "lifts.waiting_places": 8}),
    "long-aisles": ("roaming", {"rack.columns": 200, "shuttles.count": 50}),
}


def retrievals_per_second(system, changes):
    """The best of three runs of about a second."""
    scenario = rackwise.example(system).replace({"demand.rate": "max", **changes})

    def seconds(cycles):
        run = {"cycles": cycles, "warmup_cycles": 0, "replications": 1}
        start = time.process_time()
        assert rackwise.simulate(scenario.replace({"run": run}), jobs=1).compiled
        return time.process_time() - start

    cycles, _ = 200, seconds(200)
    while seconds(cycles) < 1:
        cycles *= 2
    return cycles / min(seconds(cycles) for _ in range(3))


if __name__ == "__main__":
    for name in sys.argv[1:] or CASES:
        print(f"{name:13}{retrievals_per_second(*CASES[name]):10,.0f} retrievals per CPU second")
