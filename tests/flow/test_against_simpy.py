"""The flow agrees with a SimPy model that shares no code with it."""

import pytest
from audits.flow_agreement import DESIGNS, TOLERANCES, compare


@pytest.mark.slow
@pytest.mark.parametrize("title", ["max, circling", "max, limited by called loads"])
def test_throughput_and_order_time_agree_with_simpy(title):
    figures = compare(DESIGNS[title], hours=10, replications=1, warmup_hours=0.5)
    for name, tolerance in TOLERANCES.items():
        ours, theirs = figures[name]
        assert ours == pytest.approx(theirs, rel=tolerance), name
