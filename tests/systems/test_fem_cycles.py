"""The test cycles that suppliers quote, summed by hand."""

import pytest

import rackwise


def cycles(scenario):
    metrics = rackwise.estimate(scenario).metrics
    return {n.split("_")[0]: m.value for n, m in metrics.items() if n.endswith(".test_points")}


def test_a_deep_cranes_cycles_take_the_mean_slot_time_and_one_load():
    """The points are at (6 m, 10 m) and (20 m, 3 m), which is 20 s each. Between them is 14 s."""
    changes = {
        "rack": {"columns": 30, "tiers": 15, "tier_height": 1, "depth": 2},
        "cranes": {"speed": 1, "hoist_speed": 0.5, "acceleration": None, "loads": 2},
        "cranes.hoist_acceleration": None,
        "cranes.slot_time": [4, 6, 99],
        "cranes.io_time": 3,
    }
    found = cycles(rackwise.example("crane").replace(changes))
    assert found == pytest.approx({"single": 40 + 8, "dual": 40 + 14 + 16})


def test_a_shuttles_and_a_lifts_cycles_go_to_the_thirds():
    """20 m take 5 + 2 s and 40 m take 10 + 2 s. The lift takes 2 + 1 s and 4 + 1 s."""
    changes = {
        "rack": {"columns": 120, "column_width": 0.5, "tiers": 12, "tier_height": 1},
        "shuttles": {"speed": 4, "acceleration": 2, "slot_time": [4, 6], "buffer_time": 3},
        "tote_lifts": {"speed": 2, "acceleration": 2, "handling_time": 1.5},
    }
    found = cycles(rackwise.example("shuttle").replace(changes))
    assert found == pytest.approx({"single": 19 + 8, "dual": 26 + 16, "lift": 8 + 3})


@pytest.mark.parametrize("system", ["crane", "shuttle"])
def test_the_estimate_shows_them_by_name_and_claims_no_compliance(system, tmp_path):
    result = rackwise.estimate(rackwise.example(system))
    per_hour = f"{3600 / result.metrics['dual_cycle_time.test_points'].value:,.1f}"
    result.save(tmp_path / "report.html")
    for text in (result.to_text(), (tmp_path / "report.html").read_text("utf-8")):
        after = text.partition("FEM-style test cycles")[2][:1500]
        assert per_hour in after.partition("Dual cycle (combined cycle)")[2]
        assert "compliant" not in after
