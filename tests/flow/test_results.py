"""How a warehouse's answer reaches the terminal, files, reports, sweeps and the app."""

import pytest

import rackwise
from rackwise.report.choosing import page_of
from rackwise.results.service import share_on_time
from rackwise.web.inputs import form_of, opened, scenario_from

SHORT = {"run": {"hours": 24, "warmup_hours": 24, "replications": 2}, "demand.rate": 150}


@pytest.fixture
def late(ideal, replay):
    """Three of four orders are on time with one workstation, and all with two."""
    orders = [("08:00:00", sku, "08:00:35") for sku in "ABCD"]
    return replay(ideal(), *orders)[0]


def test_with_due_times_the_share_on_time_is_the_verdict(late):
    assert (late.metrics["on_time_ratio"].value, late.overloaded) == (0.75, True)
    assert "late: 75% of the orders are on time, and demand.on_time is 98%" in late.to_text()
    assert "rose from 75% to 100% with workstations.count = 2" in late.warnings[1]
    lenient = rackwise.simulate(late.scenario.replace({"demand.on_time": 0.75}))
    assert not lenient.overloaded


def test_the_report_leads_with_the_due_times_and_shows_the_waits_and_the_staffing(late):
    page = page_of(late)
    assert page.verdict == "no"
    assert page.answer[0].startswith("The warehouse misses its due times: 75% of the orders")
    assert {"hours", "staffing", "parts"} <= page.charts.keys()
    assert page.charts["parts"].title == "Where an order's time goes"


@pytest.mark.parametrize(
    ("share", "text"), [(0.97996, "97.996%"), (0.9646, "96.5%"), (0.99999, "99.999%"), (1, "100%")]
)
def test_a_share_is_never_rounded_up_to_its_target(share, text):
    assert share_on_time({"on_time_ratio": share}, 0.98) == text


@pytest.mark.slow
def test_a_result_with_shifts_is_saved_and_opened_whole(tmp_path):
    result = rackwise.simulate(rackwise.example("flow").replace(SHORT))
    for ending in ("json", "xlsx", "html"):
        result.save(tmp_path / f"result.{ending}")
    again = rackwise.load(tmp_path / "result.json")
    assert (again.to_dict(), again.to_text()) == (result.to_dict(), result.to_text())
    assert "Lines by hour of a mean day" in again.to_text()


@pytest.mark.slow
def test_workers_and_a_store_give_the_same_figures(tmp_path):
    scenario = rackwise.example("flow").replace(SHORT)
    here = rackwise.simulate(scenario, jobs=1, order_log=tmp_path / "log.csv")
    for _ in range(2):
        assert (
            rackwise.simulate(scenario, jobs=2, store=tmp_path / "runs").to_dict() == here.to_dict()
        )


def test_a_store_tells_item_files_and_weekdays_apart(ideal, write, tmp_path):
    def finished(units, day):
        items = write(f"sku,units\nA,{units}\n", "items.csv")
        orders = write(f"order,sku,quantity,time\n1,A,10,2024-03-{day} 08:00\n")
        scenario = ideal(stock={"skus": items}, shifts={"days": "mon"})
        result = rackwise.simulate(scenario, orders=orders, store=tmp_path / "runs")
        return round(result.metrics["order_time"].value)

    assert [finished(10, 11), finished(5, 11), finished(5, 17)] == [10, 20, 16 * 3600 + 20]


def test_a_sweep_can_add_workstations_to_a_rack_and_names_the_best(aisle):
    found = rackwise.sweep(aisle(demand={"rate": "max"}), {"workstations.count": [1, 2]})
    one, two = (point.metrics["line_throughput"].value for point in found.points)
    assert one <= 3600 / 14 + 5 < two
    assert "most lines picked" in page_of(found).answer[0]


def test_the_apps_form_holds_a_whole_warehouse():
    example = rackwise.example("flow").replace({"stock.skus": "sku\tunits\nA\t5\n"})
    values = opened(example.to_toml(), "site.toml").values
    assert scenario_from(values, None).to_dict() == example.to_dict()
    fields = {
        field.key: field for fields in form_of("shuttle").sections.values() for field in fields
    }
    assert values.keys() - {"system"} <= {*fields}
    assert "shared-skus" in fields["release.rule"].choices


def test_the_app_opens_no_item_file_by_its_name(write):
    scenario = rackwise.example("flow").replace({"stock.skus": write("sku,units\nA,5\n")})
    found = opened(scenario.to_toml(), "site.toml")
    assert "stock.skus" not in found.values
    assert "Paste its rows in" in found.notes[0]
    with pytest.raises(rackwise.InputError, match="names a file"):
        scenario_from(found.values | {"stock.skus": scenario.stock.skus}, None)
