import json
import re
import tomllib
import zipfile

import ezdxf
import pytest
from playwright.sync_api import expect
from web.driving import EXPORT, SAVED, check_layout, downloaded, labelled, spare_the_reports_scripts

pytestmark = pytest.mark.slow
NAME = "<img src=x> & Söhne"
OFFER = """
[[options]]
name = "Offer A"
technology = "shuttle"
set = { "shuttles.speed" = 5, "cost.per_vehicle" = [1, 2, 3] }
"""
# The run may end between two looks of a test, so the page itself notes what it has shown.
NOTE_FINDINGS = """() => new MutationObserver(() => {
    window.provisional ||= document.querySelector(".provisional")?.textContent;
}).observe(document.getElementById("findings"), { childList: true })"""
DROP = """([name, bytes]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


@pytest.fixture
def page(blank, server):
    spare_the_reports_scripts(blank)
    blank.goto(server[0])
    at_step(blank, "Orders")
    return blank


def at_step(page, title):
    expect(page.locator("#step-title")).to_have_text(title)
    check_layout(page)


def go_to(page, title):
    page.get_by_role("navigation", name="Steps").get_by_role("button", name=title).click()
    at_step(page, title)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def tab_to(page, control, key="Tab"):
    """Presses a key until the control has the focus."""
    target = control.element_handle()
    for _ in range(60):
        if target.evaluate("each => each === document.activeElement"):
            return
        page.keyboard.press(key)
    pytest.fail(f"The keyboard does not reach {control}.")


def type_into(page, label, *keys):
    tab_to(page, labelled(page, label, exact=True))
    for key in keys:
        page.keyboard.type(key) if key != "Space" else page.keyboard.press(key)


def brief_of(page):
    press(page, "Edit as TOML")
    expect(page.locator("#toml")).to_be_visible()
    text = page.locator("#toml-text").input_value()
    press(page, "Close")
    return tomllib.loads(text)


def check_its_replay(app, path):
    """Opens a downloaded report, whose replay must draw the hall and move."""
    with app.context.new_page() as page:
        page.goto(path.as_uri())
        expect(page.locator("h1")).to_have_text(NAME)
        expect(page.locator(".view")).to_have_attribute("data-painter", "solid")
        picture, clock = page.locator(".view canvas"), page.locator(".counts dd").first
        before, time = picture.evaluate("each => each.toDataURL()"), clock.inner_text()
        page.get_by_label("Speed", exact=True).select_option("60")
        page.get_by_role("button", name="Play").click()
        expect(clock).not_to_have_text(time)
        assert picture.evaluate("each => each.toDataURL()") != before


def test_from_an_export_to_a_saved_study_and_a_candidates_scenario(page, write):
    labelled(page, "Choose your export").set_input_files(write(EXPORT, "Tag 1.csv"))
    at_step(page, "Columns and rows")
    expect(page.locator("#tally")).to_contain_text("no sku column")
    labelled(page, "SKU column").select_option("Ding")
    expect(page.locator(".tally dd")).to_have_text(["130", "0", "65", "40"])
    expect(page.locator(".sample th").nth(1)).to_have_text("SKUDing")
    expect(page.locator(".sample td").nth(4)).to_have_text("<b>Nord")
    press(page, "Add a condition")
    labelled(page, "Column", exact=True).select_option("Kunde")
    labelled(page, "<b>Nord (120)").check()
    expect(page.locator(".tally dd")).to_have_text(["120", "10", "60", "40"])
    expect(page.locator("#tally")).to_contain_text(
        "Skipped 10 rows with a value that the condition"
    )
    press(page, "Next")

    at_step(page, "Hall and stock")
    typed = {"Hall length": "40", "Hall width": "16", "Clear height": "4", "Project name": NAME}
    for label, text in (typed | {"Loads in stock": "1,000"}).items():
        labelled(page, label).fill(text)
    labelled(page, "Currency").fill("SEK")
    press(page, "Next")
    expect(labelled(page, "Exchange rate")).to_have_attribute("aria-invalid", "true")
    labelled(page, "Currency").fill("")
    page.get_by_text("Figures for each SKU").click()
    labelled(page, "Choose an item file").set_input_files(write("sku;units\nS1;50\n", "items.csv"))
    expect(page.locator("#step .attached")).to_have_text("items.csv")
    press(page, "Next")

    at_step(page, "Hours and service")
    labelled(page, "Thu").uncheck()
    expect(page.get_by_role("group", name="Working days")).to_contain_text("100% of the file's")
    labelled(page, "Thu").check()
    labelled(page, "Fri").uncheck()
    labelled(page, "Period 1: to").fill("11:00")
    labelled(page, "Cut-off 1: ordered by").fill("10:00")
    press(page, "Next")
    expect(page.get_by_role("group", name="Cut-offs")).to_contain_text(
        "has a ready time of 17:00, which is outside the working hours"
    )
    labelled(page, "Cut-off 1: ready by").fill("11:00")
    labelled(page, "Orders on time").fill("97,5")
    labelled(page, "Reserve").fill("10")
    press(page, "Next")

    at_step(page, "Technologies and costs")
    for box in (
        page.get_by_role("group", name="Technologies to compare").get_by_role("checkbox").all()
    ):
        box.set_checked(box.get_attribute("value") == "crane")
    page.locator("summary", has_text="Miniload cranes").click()
    labelled(page, "Price of a vehicle, miniload cranes", exact=True).fill("99000")
    page.evaluate(NOTE_FINDINGS)
    press(page, "Run the study")

    expect(page.frame_locator("iframe").locator(".headline")).to_contain_text("ranes")
    at_step(page, "Results")
    assert re.search(r"Provisional.*Miniload cranes.*placeholder", page.evaluate("provisional"))
    found = json.loads(downloaded(page, page.get_by_role("link", name="JSON")).read_text("utf-8"))
    needs, [best] = found["brief"]["needs"], found["candidates"]
    assert (needs["loads"], needs["on_time"], needs["growth"]) == (1000, 0.975, 1.1)
    assert found["brief"]["project"]["name"] == NAME
    assert found["brief"]["shifts"] == {
        "days": ["mon", "tue", "wed", "thu"],
        "working": ["08:00-11:00"],
        "cut_offs": [{"ordered_by": "10:00", "ready_by": "11:00"}],
    }
    assert best["figures"]["cost.per_vehicle"]["value"] == 99000
    slots = f"{best['metrics']['slots']['value']:,.0f}"
    expect(page.locator("#findings tbody td").nth(6)).to_have_text(slots)
    assert zipfile.is_zipfile(downloaded(page, page.get_by_role("link", name="Workbook")))
    plan = ezdxf.readfile(downloaded(page, page.get_by_role("link", name="CAD plan")))
    assert len(plan.modelspace()) > 0

    report = downloaded(page, page.get_by_role("link", name="Download report"))
    check_its_replay(page, write(report.read_bytes(), "report.html"))

    saved = downloaded(page, page.get_by_role("button", name="Save study"))
    before = brief_of(page)
    press(page, "New study")
    at_step(page, "Orders")
    expect(page.locator("iframe")).to_have_count(0)
    labelled(page, "Open study").set_input_files(saved)
    expect(page.frame_locator("iframe").locator(".headline")).to_contain_text("ranes")
    assert brief_of(page) == before

    press(page, "Open as scenario: miniload cranes")
    expect(page.get_by_role("button", name="Simulate")).to_be_focused()
    expect(page.locator("#orders-status")).to_contain_text("120 lines in 60 orders")
    expect(page.locator("#form .attached")).to_have_text("items.csv")
    expect(labelled(page, "Tiers", exact=True)).to_have_value(str(best["settings"]["rack.tiers"]))
    investment = f"{best['metrics']['investment']['value']:,.0f}"
    expect(page.locator("#estimate .cards")).to_contain_text(investment)


def test_a_study_at_a_rate_needs_the_keyboard_alone(page):
    title = page.locator("#step-title")
    tab_to(page, page.get_by_role("button", name="Next"))
    page.keyboard.press("Enter")
    rate = labelled(page, "Order lines per hour")
    expect(rate).to_be_focused()
    expect(rate).to_have_accessible_description(re.compile("Choose an order file, or give"))
    page.keyboard.type("20\n")

    at_step(page, "Hall and stock")
    expect(title).to_be_focused()
    for label, text in (("Hall length", "60"), ("Hall width", "20"), ("Clear height", "30 ft")):
        type_into(page, f"{label} (m)", text)
    page.keyboard.press("Tab")
    page.keyboard.press("ArrowRight")  # This changes from totes to pallets.
    type_into(page, "Loads in stock", "300\n")

    at_step(page, "Hours and service")
    type_into(page, "Remove cut-off 1", "Space")
    expect(page.get_by_role("button", name="Add a cut-off")).to_be_focused()
    type_into(page, "Yearly growth (%)", "300\n")
    growth = labelled(page, "Yearly growth")
    expect(growth).to_have_accessible_description(re.compile("a percentage from 0 to 100"))
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.type("0\n")

    at_step(page, "Technologies and costs")
    type_into(page, "Four-way pallet shuttles", "Space")
    page.keyboard.press("Enter")
    expect(page.get_by_role("button", name="Cancel")).to_be_focused()
    expect(page.get_by_role("button", name="Run it again")).to_be_focused()
    tab_to(page, page.get_by_role("link", name="Download report"))
    with page.expect_download() as download:
        page.keyboard.press("Enter")
    assert "allet cranes" in download.value.path().read_text("utf-8")
    tab_to(page, page.get_by_role("button", name="Save study"), "Shift+Tab")
    with page.expect_download() as download:
        page.keyboard.press("Enter")
    with zipfile.ZipFile(download.value.path()) as archive:
        brief = tomllib.loads(archive.read("brief.toml").decode())
    assert brief["site"] == {"length": 60, "width": 20, "height": "30 ft"}
    assert brief["needs"]["technologies"] == ["crane"]


def test_a_stored_study_opens_and_a_damaged_one_loses_nothing(page, write):
    page.evaluate(DROP, ["any name.zip", list((SAVED / "format-1.zip").read_bytes())])
    expect(page.frame_locator("iframe").locator(".headline")).to_contain_text("cranes")
    expect(page.locator("#findings tbody th")).to_have_text(["Miniload cranes*"])
    go_to(page, "Columns and rows")
    expect(labelled(page, "<b>Nord (120)")).to_be_checked()
    go_to(page, "Hall and stock")
    labelled(page, "Project name").fill("Typed since")

    cut = write((SAVED / "format-1.zip").read_bytes()[:500], "cut.zip")
    labelled(page, "Open study").set_input_files(cut)
    expect(page.locator("#notes")).to_contain_text("cut.zip is damaged")
    page.reload()
    expect(labelled(page, "Project name")).to_have_value("Typed since")
    go_to(page, "Results")
    expect(page.locator("#study-job")).to_contain_text("for earlier inputs")
    expect(page.locator("#steps")).to_contain_text("120 picks")


def test_the_example_is_edited_as_toml_and_keeps_what_the_forms_lack(page):
    press(page, "Take the example")
    expect(page.locator(".tally dd").nth(2)).to_have_text("1,230")  # the sum of its hours' orders
    press(page, "Edit as TOML")
    editor = page.locator("#toml-text")
    expect(editor).to_be_visible()
    text = editor.input_value().replace("growth = 1.2", 'growth = 1.5\nmax_utilization = "80 %"')
    editor.fill(f"{text}[[")
    press(page, "Apply to the forms")
    expect(page.locator("#toml-problems")).to_contain_text("not valid TOML")
    editor.fill(text + OFFER)
    press(page, "Apply to the forms")
    expect(editor).to_be_hidden()

    go_to(page, "Hours and service")
    expect(labelled(page, "Reserve")).to_have_value("50")
    expect(labelled(page, "Highest utilization")).to_have_value("80")
    press(page, "Remove period 2")
    go_to(page, "Results")
    expect(page.locator("#step-fields")).to_contain_text("The brief also has options")
    expected = tomllib.loads(text + OFFER)
    expected["shifts"]["working"].pop()
    assert brief_of(page) == expected
    press(page, "Run the study")  # The second cut-off now lies outside the working hours.
    at_step(page, "Hours and service")
    expect(labelled(page, "Cut-off 1: ordered by")).to_be_focused()


def test_the_row_filter_takes_values_with_commas_and_in_either_case(page):
    zones = ["a,1", "A,1", "b", "d", "c"]
    rows = "".join(f"S{at};2024-03-14 09:0{at};{zone}\n" for at, zone in enumerate(zones))
    page.evaluate(DROP, ["zones.csv", list(f"sku;time;Bereich\n{rows}".encode())])
    press(page, "Add a condition")
    labelled(page, "Column", exact=True).select_option("Bereich")
    labelled(page, "A,1 (2)").check()
    labelled(page, "c (1)").check()
    expect(page.locator(".tally dd").first).to_have_text("3")
    labelled(page, "Is or is not").select_option(label="is not")
    expect(page.locator(".tally dd").first).to_have_text("2")
