import json
import pickle
import random
import re
import shlex
import zipfile

import fastexcel
import pytest
from audits.designs.small_briefs import (
    brief_of,
    made_up_orders,
    morning_brief,
    shifts,
    write_orders,
)

import rackwise
from rackwise.report.choosing import page_of
from rackwise.report.hall.clock import Clock
from rackwise.report.study.grids import Grid, cash, number, share
from rackwise.studies.simulate.recording import Recording

pytestmark = pytest.mark.slow

KEY = re.compile(r"\b(needs|site|shifts|rack|cost|basis|demand|release|workstations)\.[a-z_]+")
TABLES = """() => Object.fromEntries([...document.querySelectorAll("table")].map((table) => [
    table.caption.innerText, [...table.rows].map((row) => [...row.cells].map((c) => c.textContent)),
]))"""
A4_WIDTH, A4_HEIGHT = 680, 1009  # pixels within the margins


def body_of(page):
    return " ".join(page.locator(".cover, .chapter:not(#appendix)").all_inner_texts())


def grid(design, title, read=lambda cell: getattr(cell, "value", cell)):
    blocks = (block for chapter in page_of(design).chapters for block in chapter.blocks)
    [found] = [each for each in blocks if isinstance(each, Grid) and each.title.startswith(title)]
    return {row[0]: list(map(read, row[1:])) for row in found.rows}


def test_page_one_answers_the_question_on_one_sheet(visit, study):
    page = visit(study, width=A4_WIDTH)
    best, rival = study.candidates
    page.emulate_media(media="print")
    cover = page.locator(".cover")
    assert cover.bounding_box()["height"] < A4_HEIGHT
    questions, answers = (cover.locator(f".facts {t}").all_inner_texts() for t in ("dt", "dd"))
    buy, cost, service, certainty, runner_up = answers
    assert questions[2] == "Are the cut-offs met?"
    assert f"{best.metrics['slots'].value:,.0f} slots" in buy
    investment = float(f"{best.metrics['investment'].value:.3g}")
    assert f"The investment is {investment:,.0f} EUR*." in cost
    assert service.startswith("Yes")
    assert "and 95% must be" in service
    assert f"the {best.runs}" in certainty
    assert rival.option in runner_up
    assert cover.locator(".cards div").first.inner_text().endswith("EUR at placeholder prices")


def test_the_chapters_are_in_a_clients_words_and_names_stay_text(visit, study):
    page = visit(study, width=390)
    assert [title.partition(" ")[2] for title in page.locator("h2").all_inner_texts()] == [
        "The orders and the hall",
        "The technologies side by side",
        "Costs by part and by year",
        "The layout",
        "The peak day",
        "What would change the answer",
        "Assumptions",
        "for engineers",
    ]
    assert any(map(KEY.search, study.warnings))
    assert not KEY.search(body_of(page))
    assert KEY.search(page.locator("#appendix").inner_text())
    assert page.locator("h1").inner_text() == study.brief["project"]["name"]
    labels = page.locator("#ranges .ytick").all_text_contents()
    assert study.candidates[1].option in [label.strip() for label in labels]
    assert (page.evaluate("window.ran"), page.locator("main img, td b, th b").count()) == (None, 0)
    assert page.locator(".counts dd").first.inner_text() > "08:00:00"


def test_the_workbook_has_the_figures_of_the_page(visit, study, tmp_path):
    tables = visit(study).evaluate(TABLES)
    study.save(tmp_path / "study.xlsx")
    book = fastexcel.read_excel(tmp_path / "study.xlsx")
    assert book.sheet_names[0] == "Summary"

    def plain(cell):
        text = (cell or "").removesuffix("*")
        if not re.fullmatch(r"[\d,.]+%?", text):
            return text
        return round(float(text.replace(",", "").rstrip("%")) / (100 if "%" in text else 1), 9)

    rows = [
        list(map(plain, row))
        for name in book.sheet_names
        for row in book.load_sheet(name, header_row=None, dtypes="string").to_polars().rows()
    ]
    assert len(tables) >= 10
    for title, shown in tables.items():
        top = next(at for at, row in enumerate(rows) if row[0] == title)
        for on_the_page, in_the_book in zip(shown, rows[top + 1 :], strict=False):
            assert list(map(plain, on_the_page)) == in_the_book[: len(on_the_page)]
    with zipfile.ZipFile(tmp_path / "study.xlsx") as parts:
        sheets = b"".join(parts.read(name) for name in parts.namelist() if "/sheet" in name)
        assert sum("charts/chart" in name for name in parts.namelist()) == 6
        assert b'formatCode="#,##0&quot;*&quot;"' in parts.read("xl/styles.xml")
    assert b"<f>" not in sheets
    assert not re.search(rb"<v>\d{4,}\.\d{3}", sheets)


def test_only_what_rests_on_a_placeholder_is_marked(study):
    for title, marks in (
        ("Investment, by part", [True, False]),
        ("Cost a year, by part", [True, True]),  # The wages are the catalogue's.
    ):
        assert [cell.endswith("*") for cell in grid(study, title, str)["Total"]] == marks


def test_the_bill_of_quantities_follows_from_the_rack_and_the_catalogue(study):
    rack, bill = study.candidates[0].scenario.rack, grid(study, "Bill of quantities")
    slots = 2 * rack.aisles * rack.tiers * rack.columns * rack.depth
    assert bill["Storage slots"] == [slots, "each", 15, 15 * slots]
    assert bill["Cranes"] == [rack.aisles, "each", 160_000, 160_000 * rack.aisles]
    forks = bill["Surcharge for forks that reach one slot further"]
    assert forks == [rack.aisles, "each", 10_000, 10_000 * rack.aisles]
    total = bill.pop("Total")[-1]
    assert total == sum(row[-1] or 0 for row in bill.values())
    assert total == pytest.approx(study.candidates[0].metrics["investment"].value, abs=1)


def test_at_the_price_that_draws_level_both_cost_the_same(study):
    best, rival = (each.metrics for each in study.candidates)
    [[_, price, _]] = grid(study, "The offer with which").values()
    a_year = 0.06 / (1 - 1.06**-10) + 0.04  # for the capital, and for maintenance
    cost = rival["annual_cost"].value - a_year * (rival["investment"].value - price)
    assert cost == pytest.approx(best["annual_cost"].value, rel=0.002)


def test_the_peak_day_is_the_middle_run_of_the_confirmation(study):
    shares = sorted(study.candidates[0].simulated["on_time_ratio"].samples)
    rows = grid(study, "The cut-offs in this run")
    orders, late = (sum(row[at] for row in rows.values()) for at in (0, 2))
    assert list(rows) == ["10:00", "12:30"]
    assert 1 - late / orders == pytest.approx(shares[(len(shares) - 1) // 2])
    assert sum(row[1] for row in rows.values()) in (
        study.candidates[0].simulated["lines.finished"].samples
    )


def test_of_several_days_the_busiest_is_shown(tmp_path):
    draw = random.Random(3)
    days = [made_up_orders(draw, count, 480, 720, skus=150) for count in (20, 70, 30)]
    orders = [(time + 1440 * at, skus) for at, day in enumerate(days) for time, skus in day]
    found = rackwise.design(morning_brief(tmp_path, orders=orders))
    [day] = [chapter for chapter in page_of(found).chapters if chapter.name == "day"]
    assert "the orders that are due on Wednesday 2025-03-19. No other" in day.blocks[0]
    assert f"70 orders with {sum(len(skus) for _, skus in days[1])} lines" in day.blocks[0]


def test_work_that_is_left_for_the_next_morning_does_not_move_the_day(tmp_path):
    orders = write_orders(tmp_path / "o.csv", made_up_orders(random.Random(1), 450, 480, 600))
    keys = {"workstations": {"count": 1}, "shifts": shifts([(480, 600)], [(600, 600)])}
    keys |= {"rack.aisles": 4, "run.replications": 1}
    result = rackwise.simulate(rackwise.example("shuttle").replace(keys), orders=orders)
    recording = Recording(result._origin.model)
    assert recording.course.end > 24 * 3600
    clock = Clock.of(recording)
    assert clock.date(recording.course.halfway) == "Tuesday 2025-03-18"
    assert [clock.label(hours * 3600) for hours in (1, 24.5)] == ["Tue 09:00", "Wed 08:30"]
    assert recording.course.busiest_moment < 2 * 3600


def test_where_nothing_fits_the_study_says_why_and_what_helps(visit, tmp_path):
    brief = morning_brief(tmp_path).replace({"site.length": 25, "catalogue.crane.rack.depth": 1})
    page = visit(rackwise.design(brief, verify=0))
    cover = page.locator(".cover").inner_text()
    assert "No design meets the brief." in cover
    assert "The hall is too short." in cover
    assert "The smallest change that helps" in cover
    assert "in place of 25 m" in cover
    assert "Aisle pitch" in page.locator("#assumptions").inner_text()
    assert not KEY.search(body_of(page))
    assert "hall 25 m" in page.get_by_role("img", name="Plan").text_content()


@pytest.mark.parametrize(
    "hours", [None, shifts([(480, 720)], [(660, 720)])], ids=["all day", "cut-off"]
)
def test_a_brief_at_a_rate_has_its_run_too(tmp_path, hours):
    keys = {"needs.loads": 800, "needs.rate": 50, "needs.technologies": ["crane"], "shifts": hours}
    keys |= {"site": {"length": 40, "width": 16, "height": 4}}
    page = page_of(rackwise.design(brief_of(keys, tmp_path)))
    clock = page.hall["run"]["clock"]
    assert (clock["isTimeOfDay"], clock["start"] % 86_400) == (bool(hours), 8 * 3600 * bool(hours))
    picked = page.charts["clock"].series[1]["y"][-1]
    assert picked == pytest.approx(200 if hours else 100, rel=0.35)


@pytest.mark.parametrize(("arrivals", "lines"), [(None, 160), ("any-time", 800 * 72 / 168)])
def test_at_a_rate_a_monday_has_the_weekends_orders_only_if_asked(tmp_path, arrivals, lines):
    keys = {"needs.loads": 800, "needs.rate": 40, "needs.technologies": ["crane"]}
    keys["shifts"] = shifts([(480, 720)], [(660, 720)]) | {"days": ["mon-fri"]}
    page = page_of(rackwise.design(brief_of(keys, tmp_path).replace({"shifts.arrivals": arrivals})))
    assert page.charts["clock"].series[1]["y"][-1] == pytest.approx(lines, rel=0.3)
    assert "of the orders are on time, and 98% must be" in dict(page.facts)["Are the cut-offs met?"]
    assert not [text for text in page.warnings if "was raised" in text or "every hour" in text]


def test_orders_of_a_weekend_are_shown_on_the_monday_when_they_are_due(tmp_path):
    draw = random.Random(3)
    days = {1: 30, 5: 40, 6: 10}  # from a Tuesday
    orders = [
        (time + 1440 * day, skus)
        for day, count in days.items()
        for time, skus in made_up_orders(draw, count, 480, 560, skus=150)
    ]
    brief = morning_brief(tmp_path, orders=orders).replace({"shifts.days": "mon-fri"})
    found = rackwise.design(brief)
    page = page_of(found)
    [day] = [chapter for chapter in page.chapters if chapter.name == "day"]
    assert "due on Monday 2025-03-24. They came in from Sunday 2025-03-23 on." in day.blocks[0]
    assert list(grid(found, "The cut-offs in this run")) == ["Mon 10:00"]
    assert page.hall["run"]["clock"]["days"] == ["Sun", "Mon"]
    sunday = sum(len(skus) for _, skus in orders[30:70]) / sum(len(skus) for _, skus in orders)
    assert page.cautions[0] == (
        f"{sunday:.0%} of the lines are ordered on days when nobody works. They wait for the next"
        " working day, which may then set the size."
    )


def test_a_study_that_was_pickled_or_not_simulated_still_has_its_report(study, tmp_path):
    for found in (
        pickle.loads(pickle.dumps(study)),
        rackwise.design(morning_brief(tmp_path), verify=0),
    ):
        for ending in ("html", "xlsx", "dxf"):
            found.save(tmp_path / f"study.{ending}")
        assert "run" not in page_of(found).hall
        assert {"costs", "years"} <= found.figures().keys()
    assert dict(page_of(found).facts)["Are the cut-offs met?"].startswith("That is not known.")


def test_the_appendix_repeats_the_study(tmp_path, invoke, write):
    found = rackwise.design(morning_brief(tmp_path).replace({"project.name": 'a "b"'}), verify=0)
    source = page_of(found).source
    write(source.text, source.name)
    again = json.loads(invoke(*shlex.split(source.command)[1:], "--json"))
    assert again["candidates"][0]["metrics"] == found.to_dict()["candidates"][0]["metrics"]


@pytest.mark.parametrize(
    ("amount", "text"),
    [
        (cash(775_737.286, True), "776,000*"),
        (cash(2_045_000, False), "2,050,000"),
        (cash(0, True), "0"),
        (share(0.9996), "99.96%"),
        (share(1), "100%"),
        (number(1234.56, 1), "1,234.6"),
    ],
)
def test_a_figure_is_rounded_to_what_is_known(amount, text):
    assert str(amount) == text
