import html
import json
import re
import shlex
from pathlib import Path

import pytest

import rackwise
from rackwise.report.verdict import verdict_of
from rackwise.systems.registry import SYSTEMS

EXAMPLES = Path(__file__).parents[2] / "examples"
SHORT = {"demand.rate": "max", "run": {"cycles": 400, "warmup_cycles": 50, "replications": 2}}
SMALL = {"rack.tiers": 12, "run.hours": 5, "run.replications": 2}
NASTY = ["</script><script>window.ran = 1</script>", "<img src=x onerror='window.ran = 1'>"]
NASTY += ['<a href="https://example.org">x</a>', "=1+1", "$x$ &amp; <b>", "<!--"]
PIXELS = "document.querySelector('.stage canvas').toDataURL()"


def charts(page):
    return {figure.get_attribute("id") for figure in page.locator("figure").all()}


@pytest.mark.slow
@pytest.mark.parametrize("system", SYSTEMS)
def test_each_systems_report_opens_offline_and_replays(visit, system):
    page = visit(rackwise.simulate(rackwise.example(system).replace(SHORT)), width=390)
    expected = {"utilization", "distribution", "parts", "load", "replay", "slots"}
    assert charts(page) == expected - ({"slots"} if system == "roaming-loop" else set())
    start = page.evaluate(PIXELS)
    page.get_by_label("Time", exact=True).fill("100")
    assert page.evaluate(PIXELS) != start
    page.get_by_label("Speed").select_option("60")
    page.get_by_role("button", name="Play").press("Enter")
    page.wait_for_function("() => document.querySelector('[type=range]').value > 110")
    page.get_by_role("button", name="Pause").click()
    paused = page.evaluate(PIXELS)
    page.wait_for_timeout(100)
    assert page.evaluate(PIXELS) == paused
    if system in ("shuttle", "roaming"):
        page.get_by_label("Aisle" if system == "shuttle" else "Tier", exact=True).select_option("1")
        assert page.evaluate(PIXELS) != paused


@pytest.mark.slow
def test_the_other_answers_have_their_charts(visit, aisle):
    switching = rackwise.example("picking").replace(
        {"control.zoning": "dynamic", "switching.max_open_orders": 8}
    )
    shuttle, orders = rackwise.example("shuttle"), EXAMPLES / "generated-orders.csv"
    answers = {
        "policy": rackwise.estimate(switching),
        "hours": rackwise.simulate(shuttle.replace({"run.replications": 2}), orders=orders),
        "gantt": rackwise.schedule(shuttle, EXAMPLES / "tasks.csv"),
        "front": rackwise.design(rackwise.example("brief").replace({"rack.tiers": 20}), verify=0),
        "retrieval_time": rackwise.sweep(aisle(), {"rack.tiers": [0, 4, 6]}),
        "abc": rackwise.profile(orders),
    }
    for name, answer in answers.items():
        assert name in charts(visit(answer))
        assert answer.figures()[name].layout.title.text


@pytest.mark.slow
def test_a_sku_stays_text_in_tables_and_chart_labels(visit, write):
    rows = ["\t".join(("sku", "time")), *(f"{sku}\t2024-03-01 08:00" for sku in NASTY)]
    page = visit(rackwise.profile(write("\n".join(rows), "orders.tsv")))
    assert page.evaluate("window.ran") is None
    labels = page.locator("#top_skus .ytick").all_text_contents()
    assert sorted(label.strip() for label in labels) == sorted(NASTY)
    assert set(NASTY) <= set(page.locator("td").all_text_contents())
    assert page.locator("main a, main img").count() == 0


def text_of(answer, tmp_path, part):
    answer.save(tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text("utf-8")
    return html.unescape(re.search(rf"{part}>(.*?)</(p|pre|script)>", page, re.DOTALL)[1])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rate", "words"),
    [
        (200, "The system meets the demand of 200 retrievals an hour."),
        (2000, "The system does not meet the demand of 2,000 retrievals an hour"),
        ("max", "if never short of work"),
    ],
)
def test_a_report_opens_with_the_answer(aisle, tmp_path, rate, words):
    result = rackwise.simulate(aisle(demand={"rate": rate}))
    assert words in text_of(result, tmp_path, 'class="headline"')


def test_the_advice_holds_when_it_is_followed(aisle, tmp_path):
    short = aisle(shuttles={"per_aisle": 2}, demand={"rate": 300})
    rackwise.simulate(short).save(tmp_path / "report.html")
    advice = r"cheapest priced change that is enough: shuttles per aisle from 2 to (\d)"
    fleet = int(re.search(advice, (tmp_path / "report.html").read_text("utf-8"))[1])
    busy = [
        rackwise.simulate(short.replace({"shuttles.per_aisle": n})).metrics["utilization.shuttles"]
        for n in (fleet, fleet - 1)
    ]
    assert busy[0].value < 0.9 < busy[1].value


def test_the_advice_takes_a_last_small_step_that_is_enough(tmp_path):
    result = rackwise.estimate(rackwise.example("shuttle").replace({"demand.rate": 1190}))
    result.save(tmp_path / "report.html")
    assert "enough: shuttles per aisle from 8 to 12" in (tmp_path / "report.html").read_text(
        "utf-8"
    )


def test_advice_on_an_order_file_comes_from_trial_runs(aisle, tmp_path, write):
    orders = write("sku,time\n" + "".join(f"{n},2024-03-01 08:00\n" for n in range(300)))
    rackwise.simulate(aisle(shuttles={"per_aisle": 2}), orders=orders).save(tmp_path / "r.html")
    answer = (tmp_path / "r.html").read_text("utf-8").split("</section>")[0]
    assert ("is enough" in answer, "By estimate" in answer) == (False, False)
    assert "the limit is 15 minutes" in answer
    assert "This helped most in trial runs: aisles from 1 to 2." in answer


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"demand.due_time": 1}, "but 100% of them are late"),
        ({"run.hours": 0.05}, "too short to tell"),
    ],
)
def test_a_doubtful_result_gets_no_tick(aisle, changes, words):
    verdict, answer = verdict_of(rackwise.simulate(aisle(**changes)))
    assert (verdict, words in answer[0]) == ("plain", True)


def test_an_estimate_does_not_fail_a_peak_that_may_wait_for_its_cut_off(aisle, write):
    orders = write("sku,time\n" + "".join(f"{n % 90},2024-03-01 08:00\n" for n in range(2000)))
    shifts = {"cut_offs": [{"ordered_by": "09:00", "ready_by": "20:00"}]}
    verdicts = [
        verdict_of(rackwise.estimate(aisle(workstations={"count": 1}, shifts=each), orders=orders))
        for each in (shifts, None)
    ]
    assert [verdict for verdict, _ in verdicts] == ["plain", "no"]
    assert "only a simulation can tell" in verdicts[0][1][0]


def test_a_sweep_over_the_demand_names_the_highest_that_is_met(aisle, tmp_path):
    found = rackwise.sweep(aisle(), {"demand.rate": [100, 200, 5000]}, method="estimate")
    assert "that is met is at demand = 200." in text_of(found, tmp_path, 'class="headline"')


def test_a_profiles_report_gives_its_options(tmp_path, write, invoke):
    orders = write("sku,date\nA,01/02/2024\nB,01/02/2024\n", "my day.csv")
    found = rackwise.profile(orders, date_order="month-first", shift_hours=16)
    line = shlex.split(text_of(found, tmp_path, 'id="command"'))
    assert json.loads(invoke(*line[1:], "--json")) == found.to_dict()


@pytest.mark.slow
@pytest.mark.parametrize("study", ["simulate", "sweep", "design"])
def test_what_a_report_gives_to_reproduce_it_does(study, aisle, tmp_path, invoke, write):
    answer = {
        "simulate": lambda: rackwise.simulate(aisle(run={"warmup_hours": None})),
        "sweep": lambda: rackwise.sweep(aisle(), {"rack.tiers": [4, 5], "run.seed": [1, 2]}),
        "design": lambda: rackwise.design(rackwise.load(EXAMPLES / "shuttle-brief.toml", SMALL)),
    }[study]()
    line = shlex.split(text_of(answer, tmp_path, 'id="command"'))
    write(text_of(answer, tmp_path, 'id="source"'), line[2])
    again = json.loads(invoke(*line[1:], "--json"))
    part = {"simulate": "metrics", "sweep": "points", "design": "candidates"}[study]
    assert again[part] == answer.to_dict()[part]


@pytest.mark.slow
@pytest.mark.parametrize("system", ["shuttle", "crane", "climber", "avs", "picking"])
def test_the_parts_and_the_spread_of_the_time_agree_with_its_mean(system):
    run = {"cycles": 6000, "warmup_cycles": 0, "replications": 1}
    result = rackwise.simulate(rackwise.example(system).replace({"run": run}))
    figures, metrics = result.figures(), result.metrics
    parts = sum(figures["parts"].data[0].x)
    assert parts == pytest.approx(metrics["retrieval_time"].value, rel=0.01)
    spread = figures["distribution"].data[0]
    assert spread.x[spread.y.index(95)] == pytest.approx(metrics["retrieval_time_p95"].value, 1e-3)


def test_the_replay_is_the_trace(tmp_path):
    """By the plan's own steps, a shuttle is loaded from a load to the next unload."""
    plan = rackwise.schedule(rackwise.example("shuttle"), EXAMPLES / "tasks.csv")
    scene = json.loads(text_of(plan, tmp_path, 'id="data"'))["scene"]
    [shown] = [device["steps"] for device in scene["devices"] if device["name"] == "A1.shuttle2"]
    steps = [step for step in plan.steps if step["device"] == "A1.shuttle2"]
    is_loaded = False
    for step, (start, _, _, _, u, v, _, _, loaded) in zip(steps, shown, strict=True):
        expected = step["start"], step["x1"], step["z1"] + 0.25
        assert (start, u, v) == pytest.approx(expected, abs=0.006)
        assert loaded == is_loaded
        is_loaded = {"load": True, "unload": False}.get(step["action"], is_loaded)


def test_a_design_too_slow_for_a_load_curve_still_gets_its_report():
    scenario = rackwise.example("climber").replace({"stations.pick_time": 1e6})
    assert "utilization" in rackwise.estimate(scenario).figures()
