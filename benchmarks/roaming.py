"""Measures roaming shuttles: `fleet`, `rules`, `speed`, or `safety` over a million cycles."""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from audits.designs.random_tiers import RULES, random_scenario

import rackwise

EXAMPLE = rackwise.example("roaming").replace(
    {
        "lifts.waiting_places": 5,
        "demand.fill": 0.8,
        "run": {"warmup_cycles": 500, "replications": 5},
    }
)
LARGE = {
    "rack": {"tiers": 12, "aisles": 10, "columns": 100, "cross_aisles": 2},
    "lifts.count": 2,
    "shuttles.count": 20,
    "run.cycles": 2000,
}
DEEP = {
    "rack": {"tiers": 20, "aisles": 10, "columns": 145, "cross_aisles": 1},
    "lifts.count": 1,
    "shuttles.count": 12,
    "run.cycles": 2000,
}


def throughput(scenario, **control):
    return rackwise.simulate(scenario.replace({"control": control})).metrics["throughput"]


def fleet():
    print("| Shuttles | No sequence | Routing | Loss | Clearance | Loss |")
    for count in range(5, 70, 5):
        scenario = EXAMPLE.replace({"shuttles.count": count})
        rates = [throughput(scenario, delivery_order=o) for o in ("none", "routing", "clearance")]
        cells = [f"{rate.value:,.0f} | {1 - rate.value / rates[0].value:.1%}" for rate in rates[1:]]
        print(f"| {count} | {rates[0].value:,.0f} | {' | '.join(cells)} |", flush=True)
        print(f"+/- {max(rate.half_width for rate in rates):.0f}", file=sys.stderr)
    print(f"Lift bound: {rackwise.estimate(EXAMPLE).metrics['throughput_limit'].value:,.0f}")


def rules():
    cases = {"The example": EXAMPLE, "Large": EXAMPLE.replace(LARGE), "Deep": EXAMPLE.replace(DEEP)}
    print(f"| | No sequence | {' | '.join(f'`{rule}`' for rule in RULES)} | Won back |")
    for title, scenario in cases.items():
        scenario = scenario.replace({"run.replications": 10})
        free = throughput(scenario, delivery_order="none").value
        rates = [throughput(scenario, scheduling=rule) for rule in RULES]
        first, best = rates[0].value, max(rate.value for rate in rates)
        cells = " | ".join(f"{rate.value:,.0f} ± {rate.half_width:.0f}" for rate in rates)
        print(f"| {title} | {free:,.0f} | {cells} | {(best - first) / (free - first):.0%} |")


def one_run(cycles):
    run = {"cycles": int(cycles), "warmup_cycles": 0, "replications": 1}
    scenario = EXAMPLE.replace({"shuttles.count": 50, "run": run})
    start = time.process_time()
    assert rackwise.simulate(scenario, jobs=1).compiled, "Install the package: pip install ."
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{int(cycles):,} cycles: {time.process_time() - start:.2f} CPU s, {megabytes:.1f} MB")


def speed():
    for cycles in ("5000", "50000") * 3:
        subprocess.run([sys.executable, __file__, "one_run", cycles], check=True)


def safety():
    from audits.roaming_audit import audit

    cycles, seed = 0, 10_000
    with tempfile.TemporaryDirectory() as folder:
        while cycles < 1_000_000:
            scenario, trace = random_scenario(seed, 1000), Path(folder, "trace.csv")
            if seed % 100 == 0:
                delays = {"probability": 0.1 * (seed // 100 % 2)}
                run = {"cycles": 10_000, "replications": 1, "seed": seed}
                scenario = EXAMPLE.replace({"shuttles.count": 65, "delays": delays, "run": run})
            try:
                rackwise.simulate(scenario, trace=trace, jobs=1)
                cycles += audit(trace, scenario)
            except Exception as error:
                error.add_note(f"The seed is {seed}.")
                raise
            seed += 1
    print(f"{cycles:,} cycles in {seed - 10_000} scenarios: no fault and no stall")


if __name__ == "__main__":
    commands = {f.__name__: f for f in (fleet, rules, speed, safety, one_run)}
    commands[sys.argv[1]](*sys.argv[2:])
