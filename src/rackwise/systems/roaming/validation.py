"""The findings of Lienert and Günthner (section 4.3), which give a shape and no figures to meet.

The paper states neither its layout nor its speeds, so its loss of 14.6% cannot be recomputed.
"""

from rackwise.results.validation import Comparison
from rackwise.systems.parts import Studies
from rackwise.systems.roaming.estimate.estimator import network_of
from rackwise.systems.roaming.scenario import RoamingScenario

_SOURCE = (
    "Lienert and Günthner, Development and Simulation-Based Evaluation of an Algorithm for the"
    " Retrieval-in-Sequence for Shuttle Systems"
)
_FEW, _MANY, _MOST = 5, 30, 65


def comparisons(studies: Studies, example: RoamingScenario) -> tuple[str, list[Comparison]]:
    """Each finding is one figure, with 1 where it holds."""
    base = example.replace({"run": {"warmup_cycles": 500, "replications": 3}})
    cases = [(fleet, order) for fleet in (_FEW, _MANY, _MOST) for order in ("none", "routing")]
    cases.append((_MANY, "clearance"))
    scenarios = [base.replace({"shuttles.count": n, "control.delivery_order": o}) for n, o in cases]
    rates = [figures["throughput"] for figures in studies.simulate(scenarios)]
    rate = dict(zip(cases, rates, strict=True))
    loss = {fleet: 1 - rate[fleet, "routing"] / rate[fleet, "none"] for fleet, _ in cases}
    bounds = [3600 * network_of(scenario).lift_bound for scenario in scenarios]
    share = max(ours / bound for ours, bound in zip(rates, bounds, strict=True))
    gain = rate[_MANY, "routing"] / rate[_MANY, "clearance"] - 1
    findings = [
        ("The loss is small with few shuttles", f"{loss[_FEW]:.1%}", abs(loss[_FEW]) < 0.01),
        ("It grows with the fleet", f"{loss[_MANY]:.1%}", loss[_MANY] > loss[_FEW] + 0.01),
        ("It falls once the lifts limit", f"{loss[_MOST]:.1%}", loss[_MOST] < loss[_MANY]),
        ("Throughput nears the lift bound from below", f"{share:.1%} of it", 0.97 < share < 1.003),
        ("Routing beats clearance", f"by {gain:.1%}", gain > 0),
    ]
    return _SOURCE, [
        Comparison("Section 4.3 (1: it holds)", finding, figure, 1, float(holds), 0, False)
        for finding, figure, holds in findings
    ]
