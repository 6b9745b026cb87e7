import copy
import random
from statistics import fmean

import pytest
from audits import random_policies, trace_audit
from hypothesis import given, settings
from hypothesis import strategies as st

import rackwise
from rackwise.systems.shuttle.control import DECISIONS

HOURS = 1.5


@st.composite
def designs(draw):
    def one_of(*options):
        return draw(st.sampled_from(options))

    tiers, columns = draw(st.integers(1, 7)), one_of(1, 2, 5, 17, 40)
    heights = st.lists(st.sampled_from([0.3, 0.5, 2.2]), min_size=tiers, max_size=tiers)
    return {
        "rack": {
            "aisles": one_of(1, 1, 3),
            "tiers": tiers,
            "columns": columns,
            "depth": one_of(2, 1),
            "tier_height": draw(heights),
            "first_tier": one_of(0, 0.7, -1),
            "first_column": one_of(0, 1.5),
            "buffer_capacity": one_of(1, 1, 2, "unlimited"),
        },
        "shuttles": {"per_aisle": draw(st.integers(1, tiers)), "deceleration": one_of(None, 0.8)},
        "tote_lifts": {"capacity": one_of(2, 1, 4), "speed": one_of(4, 0.2)},
        "control": {
            **{d.key: one_of(*(rule.name for rule in d.rules)) for d in DECISIONS},
            "zones": one_of(1, 1, 3, 8),
            "zone_shape": one_of("columns", "tiers", "radial"),
            "horizon": one_of(None, 1, 20),
            "max_wait_cycles": one_of(30, 1, "none"),
        },
        "demand": {"fill": one_of(0.99, 0.99, 1, 0.8, 0.4), "window_hours": one_of(24, 0.5)},
        "demand.skus": one_of(None, 1, max(1, tiers * columns // 2)),
        "demand.skew": one_of(1, 0.3),
        "demand.due_time": one_of(None, (0, 300)),
        "demand.precedence": one_of("none", "in-order"),
        "run": {"hours": HOURS, "warmup_hours": 0, "replications": 1},
        "run.seed": draw(st.integers(0, 10**6)),
    }


POLICIES = st.lists(st.sampled_from(random_policies.ALL), unique=True, max_size=3)


def traced(design, folder, policies=(), **demand):
    scenario = rackwise.example("shuttle").replace(design).replace({"demand": demand})
    result = rackwise.simulate(scenario, policies=policies, trace=folder / "trace.csv")
    return result, trace_audit.read_trace(folder / "trace.csv")


def check_figures(result, rows, until):
    """The result's counts and times are those of the trace."""
    for kind, way in (("retrieval", trace_audit.RETRIEVAL), ("storage", trace_audit.STORAGE)):
        times = trace_audit.cycle_times(rows, way, until)
        requested, finished, still_open = (
            result.metrics[f"{kind}s.{count}"].value for count in ("requested", "finished", "open")
        )
        assert requested == finished + still_open
        assert finished == len(times)
        if times and f"{kind}_time" in result.metrics:
            assert result.metrics[f"{kind}_time"].value == pytest.approx(fmean(times), abs=1e-4)


@pytest.mark.slow
@settings(max_examples=120)
@given(design=designs(), policies=POLICIES, rate=st.sampled_from([30, 150, 500, 3000, "max"]))
def test_no_law_is_broken_at_any_rate(tmp_path_factory, design, policies, rate):
    result, rows = traced(design, tmp_path_factory.getbasetemp(), policies, rate=rate)
    trace_audit.audit(rows, result.scenario.to_dict(), 3600 * HOURS)
    check_figures(result, rows, 3600 * HOURS)
    assert result.metrics["retrievals.finished"].value > 0


@pytest.mark.slow
@settings(max_examples=60)
@given(design=designs(), policies=POLICIES, skus=st.sampled_from([1, 2, 20]))
def test_no_law_is_broken_and_every_line_is_finished_in_a_replay(
    tmp_path_factory, design, policies, skus
):
    folder, draw = tmp_path_factory.getbasetemp(), random.Random(design["run.seed"])
    skus = min(skus, design["rack"]["tiers"] * design["rack"]["columns"] // 2 or 1)
    lines = [
        f"{draw.randrange(40)},{draw.randrange(skus)},2024-01-31 08:{draw.randrange(60):02}"
        for _ in range(150)
    ]
    (folder / "orders.csv").write_text("\n".join(["order,sku,time", *lines]))
    result, rows = traced(design, folder, policies, orders=folder / "orders.csv")
    trace_audit.audit(rows, result.scenario.to_dict(), 0)
    check_figures(result, rows, 1e9)
    assert result.metrics["retrievals.finished"].value == 150
    assert result.metrics["storages.finished"].value == 150


@pytest.fixture(scope="module")
def sound_run(tmp_path_factory):
    design = {
        "rack": {"aisles": 1, "tiers": 4, "columns": 10, "buffer_capacity": 1},
        "shuttles.per_aisle": 2,
        "tote_lifts.speed": 0.1,
        "run": {"hours": HOURS, "warmup_hours": 0, "replications": 1},
    }
    return traced(design, tmp_path_factory.mktemp("sound"), rate="max", backlog=12)


def test_shares_of_time_are_those_of_the_trace(sound_run):
    result, rows = sound_run

    def share(device, count, is_counted):
        steps = [
            r for r in rows if trace_audit.section_of(r.device) == device[0] and "." in r.device
        ]
        steps = [r for r in steps if device[1] in r.device and is_counted(r)]
        return sum(min(r.end, 5400) - min(r.start, 5400) for r in steps) / 5400 / count

    def is_blocked(row):
        return row.action == "wait" and row.spot in ("in", "out")

    shuttles, lift, ferry = ("shuttles", ""), ("tote_lifts", "storage"), ("shuttle_lift", "")
    expected = {
        "utilization.shuttles": share(shuttles, 2, lambda row: not is_blocked(row)),
        "utilization.storage_lift": share(lift, 1, lambda row: row.action != "wait"),
        "utilization.shuttle_lift": share(ferry, 1, lambda row: row.action != "wait"),
        "reserved.shuttle_lift": share(ferry, 1, lambda row: row.action == "wait"),
    }
    assert {name: result.metrics[name].value for name in expected} == pytest.approx(expected)
    # A wait that is still going on at the end has no row yet.
    for name, device, count in (("shuttles", shuttles, 2), ("storage_lift", lift, 1)):
        blocked = share(device, count, is_blocked)
        assert 0 < blocked == pytest.approx(result.metrics[f"blocked.{name}"].value, abs=0.01)


def first(rows, action, spot):
    return next(row for row in rows if (row.action, row.spot) == (action, spot))


@pytest.mark.parametrize(
    ("tamper", "complaint"),
    [
        (lambda rows: rows.remove(first(rows, "unload", "out")), "overtook|nowhere"),
        (lambda rows: rows.insert(0, rows[0]), "filled twice"),
        (lambda rows: setattr(first(rows, "load", "slot"), "end", 999), "two things at once"),
        (lambda rows: setattr(first(rows, "move", ""), "end", 1e-3), "wrong speed"),
        (lambda rows: rows.__delitem__(slice(-60, None)), "stalls"),
    ],
)
def test_the_audit_finds_a_trace_that_was_tampered_with(sound_run, tamper, complaint):
    result, rows = sound_run[0], copy.deepcopy(sound_run[1])
    tamper(rows)
    with pytest.raises(AssertionError, match=complaint):
        trace_audit.audit(rows, result.scenario.to_dict(), 3600 * HOURS)
