from functools import partial
from pathlib import Path

import polars as pl
import pytest

import rackwise
from rackwise.report.verdict import verdict_of

EXAMPLES = Path(__file__).parents[3] / "examples"


def warnings_of(scenario):
    return " ".join(rackwise.simulate(scenario).warnings)


@pytest.mark.parametrize("rate", [700, 5000, 1e9])
@pytest.mark.parametrize("run", [{"hours": 24}, {"cycles": 10_000}])
def test_overload_is_reported_without_cycle_times(aisle, rate, run):
    scenario = aisle(demand={"rate": rate}, run=run | {"warmup_hours": None})
    result = rackwise.simulate(scenario)
    assert result.overloaded
    assert "overloaded" in result.warnings[0]
    assert result.bottleneck == "shuttles"
    assert not any("_time" in name for name in result.metrics)
    for kind in ("retrievals", "storages"):
        counts = [result.metrics[f"{kind}.{n}"].samples for n in ("requested", "finished", "open")]
        assert all(asked == done + left for asked, done, left in zip(*counts, strict=True))


def test_an_overloaded_aisle_delivers_about_what_a_saturated_one_does(aisle):
    def throughput(rate):
        rack = {"tiers": 14, "columns": 168}
        scenario = aisle(rack=rack, shuttles={"per_aisle": 7}, demand={"rate": rate})
        scenario = scenario.replace({"demand.backlog": 1000})  # as many as overload lets in
        return rackwise.simulate(scenario.replace({"run.hours": 100})).metrics["throughput"].value

    assert throughput(2000) == pytest.approx(throughput("max"), rel=0.03)


def test_the_lift_is_named_when_it_is_at_fault(aisle):
    scenario = aisle(tote_lifts={"capacity": 1, "handling_time": 10})
    assert "_lift, busy 100%" in warnings_of(scenario)


def test_small_buffers_are_named_when_they_are_at_fault(aisle):
    rack = {"tiers": 14, "columns": 168, "buffer_capacity": 1}
    warnings = warnings_of(aisle(rack=rack, shuttles={"per_aisle": 7}, demand={"rate": 280}))
    assert "overloaded" in warnings
    assert "rack.buffer_capacity" in warnings
    assert "Bottleneck: shuttle_lift" in warnings


@pytest.mark.slow
@pytest.mark.parametrize("hours", [0.01, 1, 10])
@pytest.mark.parametrize("changes", [{"rate": 450}, {"fill": 0.99}, {"variability": 3}])
def test_a_system_that_copes_is_not_called_overloaded(aisle, hours, changes):
    for seed in range(5):
        run = {"hours": hours, "seed": seed, "replications": 1, "warmup_hours": None}
        assert "overloaded" not in warnings_of(aisle(demand=changes, run=run))


def test_a_sound_run_has_no_warning(aisle):
    assert warnings_of(aisle()) == ""


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"demand": {"fill": 0.99}}, "wait for a free slot"),
        ({"demand": {"fill": 0.01}}, "find no load"),
        ({"demand": {"fill": 1}}, "filled to 99.38%"),
        ({"demand": {"rate": "max", "backlog": 2}}, "larger demand.backlog"),
        ({"demand": {"rate": "max", "return_time": 300}}, "larger demand.backlog"),
        ({"demand": {"fill": 1e-9}}, "find no load"),
        ({"shuttle_lift": {"speed": 1}}, "shuttle_lift.speed has no effect"),
        ({"demand": {"backlog": 2}}, "demand.backlog has no effect with a rate"),
        ({"demand": {"rate": "max", "growth": 2}}, "demand.growth has no effect"),
        ({"control": {"zones": 3}}, "control.zones = 3 has no effect without SKUs"),
        ({"control": {"storage": "same-sku"}}, "no effect without SKUs"),
        ({"control": {"storage": "critical-column"}}, "no column is far enough"),
        ({"control": {"scheduling": "joint"}}, "takes the place of control.storage"),
        ({"control": {"scheduling": "due-date"}}, "finds no due times"),
        ({"control": {"tier_choice": "affinity"}}, "needs an order file"),
        ({"control": {"transfer": "balanced"}}, "control.transfer has no effect"),
        ({"demand": {"skew": 0.5}}, "demand.skew has no effect without"),
        ({"run": {"hours": 0.001}}, "Too few retrievals"),
        ({"run": {"hours": 0.05}}, "less than ten retrieval times"),
    ],
)
def test_whatever_shapes_the_figures_is_named(aisle, changes, warning):
    assert warning in warnings_of(aisle(**changes))


def test_a_backlog_above_the_stock_is_refused(aisle):
    with pytest.raises(rackwise.InputError, match=r"demand.backlog = 5,000 .* 768 loads"):
        rackwise.simulate(aisle(demand={"rate": "max", "backlog": 5000}))


@pytest.mark.parametrize(
    ("system", "key", "value"),
    [
        ("shuttle", "control.horizon", 9),
        ("crane", "cost.per_lift", 9),
        ("picking", "cost.per_tier", 9),
        ("picking", "control.zones", 3),
        ("avs", "control.storage_wait", 9),
        ("climber", "control.storage_wait", 9),
        ("roaming", "control.arrival_interval", 9),
    ],
)
def test_a_setting_without_effect_is_named(system, key, value):
    plain, changed = (
        rackwise.estimate(rackwise.example(system).replace(each)) for each in ({}, {key: value})
    )
    [warning] = set(changed.warnings) - set(plain.warnings)
    assert warning.startswith(f"{key} has no effect")


@pytest.mark.parametrize(
    ("system", "key"),
    [
        ("crane", "cranes.handling_time"),
        ("crane", "cranes.hoist_acceleration"),
        ("climber", "robots.acceleration"),
        ("climber", "control.blocking"),
        ("avs", "lifts.acceleration"),
    ],
)
def test_a_default_that_no_machine_has_is_named(system, key):
    given = rackwise.example(system).replace({"run": {"hours": 2, "replications": 1}})
    if key.endswith("acceleration"):
        given = given.replace({key: 1})
    verbs = [rackwise.estimate, rackwise.simulate]
    if system == "crane":
        verbs.append(partial(rackwise.schedule, tasks=EXAMPLES / "crane-tasks.csv"))
    for verb in verbs:
        for scenario, count in ((given, 0), (given.replace({key: None}), 1)):
            found = [text for text in verb(scenario).warnings if "No real machine" in text]
            assert sum(key in text for text in found) == count


FEW_SHUTTLES = {"rack": {"tiers": 15, "columns": 60}, "shuttles.per_aisle": 3, "demand.rate": 200}


@pytest.mark.parametrize(
    ("system", "changes", "warning"),
    [
        ("shuttle", FEW_SHUTTLES, "capacity can then be 15% too high"),
        ("crane", {"demand": {"skus": 400, "skew": 0.5, "rate": 150}}, "can be 25% off"),
        ("crane", {"demand.skus": 400, "rack.depth": 2}, "SKUs settle in deep lanes"),
        ("avs", {"demand.rate": 320}, "of the most that this fleet can finish"),
        ("avs", {"demand": {"rate": 300, "arrivals": "lognormal"}}, "lognormal ones are smoother"),
    ],
)
def test_an_estimate_says_where_it_is_rough(system, changes, warning):
    example = rackwise.example(system)
    assert warning in " ".join(rackwise.estimate(example.replace(changes)).warnings)
    assert warning not in " ".join(rackwise.estimate(example).warnings)


@pytest.mark.parametrize("verb", [rackwise.estimate, rackwise.simulate])
def test_a_capacity_below_the_throughput_is_explained(aisle, tmp_path, verb):
    explanation = "The capacity is not the most that the system can do"
    assert explanation not in verb(aisle()).to_text()
    result = verb(aisle(demand={"rate": "max"}))
    sweep = rackwise.sweep(result.scenario, {"rack.tiers": [6, 7]}, method="estimate")
    assert explanation in " ".join(verdict_of(result)[1])
    for answer in (result, sweep):
        answer.save(tmp_path / "a.xlsx")
        assert explanation in answer.to_text()
        assert explanation in pl.read_excel(tmp_path / "a.xlsx", sheet_name="Notes")["note"][0]
