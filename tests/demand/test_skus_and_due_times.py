from collections import Counter

import pytest
from audits import trace_audit

import rackwise
from rackwise import shuttle


@pytest.mark.parametrize("rate", [200, "max"])
def test_skus_are_requested_by_their_share_of_the_curve(aisle, rate):
    counts = Counter()

    class Counting(shuttle.RetrievalLiftPolicy):
        def choose(self, aisle):
            counts[aisle.pickups()[0].sku] += 1
            return aisle.pickups()[0]

    demand = {"rate": rate, "backlog": 10, "skus": 10, "skew": 0.4, "window_hours": 1}
    scenario = aisle(rack={"aisles": 2}, demand=demand, run={"hours": 20})
    rackwise.simulate(scenario, policies=[Counting], jobs=1)
    shares = [counts[rank] / counts.total() for rank in range(10)]
    assert shares == pytest.approx(
        [((k + 1) / 10) ** 0.4 - (k / 10) ** 0.4 for k in range(10)], abs=0.01
    )


def test_more_skus_than_loads_are_cut_back_and_more_than_slots_refused(aisle):
    assert "the 768 loads in stock" in rackwise.simulate(aisle(demand={"skus": 960})).warnings[0]
    with pytest.raises(rackwise.InputError, match="961 is more than the rack's 960 slots"):
        rackwise.simulate(aisle(demand={"skus": 961}))


def test_lateness_is_that_of_the_trace(aisle, tmp_path):
    scenario = aisle(demand={"due_time": "1 min"}, run={"warmup_hours": 0, "replications": 1})
    metrics = rackwise.simulate(scenario, trace=tmp_path / "trace.csv").metrics
    rows = trace_audit.read_trace(tmp_path / "trace.csv")
    late = [
        max(0, time - 60) for time in trace_audit.cycle_times(rows, trace_audit.RETRIEVAL, 36e3)
    ]
    expected = [sum(late) / len(late), max(late), sum(map(bool, late)) / len(late)]
    found = [metrics[name].value for name in ("lateness", "lateness_max", "late_ratio")]
    assert found == pytest.approx(expected, abs=1e-4)
    assert "lateness" not in rackwise.simulate(aisle()).metrics


@pytest.mark.parametrize(
    ("late", "punctual"),
    [
        ("2024-01-31 08:00:01", "2024-01-31 09:00"),
        ("08:00:01", "07:00"),
        ("2024-01-30", "2024-01-31"),
    ],
)
def test_an_order_file_may_give_due_times(aisle, write, late, punctual):
    lines = [f"{sku},2024-01-31 08:00,{due}" for sku, due in enumerate([late, "", *[punctual] * 3])]
    demand = {"orders": write("\n".join(["sku,time,cut-off", *lines])), "columns.due": "cut-off"}
    assert rackwise.simulate(aisle(demand=demand)).metrics["late_ratio"].value == 0.25


def test_a_due_time_that_cannot_be_read_is_named(aisle, write):
    orders = write("sku,time,by\n1,2024-01-31 08:00,2024-01-31 09:00\n1,2024-01-31 08:00,soon")
    with pytest.raises(rackwise.InputError, match='row 3: "soon" is not a due time'):
        rackwise.simulate(aisle(demand={"orders": orders, "columns.due": "by"}))


@pytest.mark.parametrize(("growth", "chains"), [(1, 4), (1.25, 5)])
def test_in_order_starts_a_line_after_the_one_before_it(aisle, write, tmp_path, growth, chains):
    # So many orders at one instant are a wave, which the added orders join.
    lines = [f"{line % 4},{line},2024-01-31 08:00" for line in range(40)]
    demand = {"orders": write("\n".join(["order,sku,time", *lines])), "growth": growth}

    def most_at_once(precedence):
        scenario = aisle(demand={**demand, "precedence": precedence})
        rackwise.simulate(scenario, trace=tmp_path / "trace.csv")
        tasks = trace_audit.tasks_of(trace_audit.read_trace(tmp_path / "trace.csv"))
        spans = [(steps[1].start, steps[-1].end) for steps in tasks if steps[0].spot == "exit"]
        assert len(spans) == 40 * growth
        return max(sum(start <= time < end for start, end in spans) for time, _ in spans)

    assert most_at_once("in-order") == chains < most_at_once("none")
