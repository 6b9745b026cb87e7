import json
import re

import pytest
from playwright.sync_api import expect
from web.driving import check_layout, downloaded, labelled, spare_the_reports_scripts

import rackwise

ORDERS = "Nr;Ding;Wann\n" + "".join(f"{n // 2};S{n % 9};01.03.2024 08:{n:02}\n" for n in range(60))


@pytest.fixture
def page(blank, server):
    blank.goto(f"{server[0]}#scenario")
    expect(blank.locator("#estimate")).to_contain_text("meets the demand")
    return blank


@pytest.mark.slow
def test_from_an_empty_page_to_a_report(page, write):
    tiers, status = (
        labelled(page, "Tiers", exact=True),
        page.locator("#simulation [role=status]"),
    )
    tiers.fill("0")
    expect(tiers).to_have_attribute("aria-invalid", "true")
    expect(tiers).to_have_accessible_description(re.compile("from 1 to 500"))
    tiers.fill("10")
    expect(tiers).to_have_attribute("aria-invalid", "false")

    page.locator('[name="run.hours"]').fill("30000")
    page.get_by_role("button", name="Simulate").press("Enter")
    expect(status).to_contain_text("Simulating")
    page.keyboard.press("Enter")  # the focus has moved to Cancel
    expect(status).to_have_text("Cancelled.")

    labelled(page, "Choose an order file").set_input_files(write(ORDERS, "Tag 1.csv"))
    expect(page.locator("#orders-status")).to_contain_text("no sku column")
    expect(page.locator("#estimate-problems")).to_contain_text("the field \u201cSKU column")
    expect(labelled(page, "Order lines per hour")).to_be_disabled()
    labelled(page, "SKU column").select_option("Ding")
    expect(page.locator("#orders-status")).to_contain_text("no time column")
    labelled(page, "Time column").select_option("Wann")
    expect(page.locator("#orders-status")).to_contain_text("60 lines")
    expect(page.locator("#estimate")).to_contain_text("60 retrievals an hour")
    check_layout(page)

    page.get_by_role("button", name="Simulate").click()
    expect(page.frame_locator("iframe").locator(".headline")).to_contain_text("keeps up")
    report = downloaded(page, page.get_by_role("link", name="Download report")).read_text("utf-8")
    assert "orders = &#34;Tag 1.csv&#34;" in report
    assert "tiers = 10 " in report

    tiers.fill("0")
    expect(tiers).to_have_attribute("aria-invalid", "true")  # the message moves the button
    page.get_by_role("button", name="Simulate").click()
    expect(status).to_contain_text("Not run. The report below is for earlier inputs.")


@pytest.mark.slow
def test_pins_and_the_form_outlast_a_reload(page):
    page.get_by_role("button", name="Pin estimate").click()
    labelled(page, "Aisles", exact=True).fill("4")
    expect(page.locator("#estimate")).to_contain_text("1,947,200")
    page.get_by_role("button", name="Pin estimate").click()
    page.reload()
    row = page.locator("#pins tr", has=page.get_by_role("rowheader", name="Aisles"))
    expect(row.locator("td")).to_have_text(["2", "4"])
    expect(labelled(page, "Aisles", exact=True)).to_have_value("4")


@pytest.mark.slow
def test_a_scenario_that_is_opened_and_saved_is_the_same(page, write):
    crane = rackwise.example("crane").replace({"rack.tiers": 7, "demand.columns.sku": "Ding"})
    labelled(page, "Open scenario").set_input_files(write(crane.to_toml(), "c.toml", "utf-16"))
    expect(page.locator("#system")).to_have_value("crane")
    saved = downloaded(page, page.get_by_role("button", name="Save scenario"))
    assert rackwise.load(saved) == crane


@pytest.mark.slow
def test_the_example_brief_runs(page):
    page.get_by_role("link", name="Compare technologies").click()
    page.get_by_role("button", name="Run the brief").click()
    expect(page.frame_locator("iframe").locator(".headline")).to_contain_text("The cheapest design")


@pytest.mark.slow
def test_several_files_are_joined_and_their_rows_and_skus_chosen(page, write):
    status = page.locator("#orders-status")
    first = write("order,sku,size\n1,a,S\n1,a,M\n", "a.csv")
    labelled(page, "Choose an order file").set_input_files(
        [first, write("order,sku,size\n2,a,L", "b.csv")]
    )
    expect(status).to_contain_text("choose the file to join")
    heads = write("order,time\n1,2024-03-14 09:05\n2,2024-03-14 11:00", "heads.csv")
    labelled(page, "Choose a file to join").set_input_files(heads)
    expect(status).to_contain_text("3 lines in 2 orders, for 1 SKUs")
    labelled(page, "Size or colour").select_option("size")
    expect(status).to_contain_text("for 3 SKUs")
    page.get_by_role("button", name="Add a condition").click()
    labelled(page, "Column", exact=True).select_option("size")
    labelled(page, "Is or is not").select_option(label="is not")
    labelled(page, "M (1)").check()
    expect(status).to_contain_text("2 lines in 2 orders")
    expect(page.locator("#estimate")).to_contain_text("meets the demand")
    check_layout(page)


@pytest.mark.slow
def test_a_rare_key_is_folded_away_until_it_has_a_value_or_an_error(page):
    braking = page.get_by_label("Shuttle deceleration")
    fold = page.get_by_role("region", name="Vehicles, lifts and pickers").locator("summary")
    expect(braking).to_be_hidden()
    fold.click()
    braking.fill("2")
    expect(fold).to_contain_text("1 set")
    page.reload()
    expect(braking).to_be_visible()

    labelled(page, "Workstations", exact=True).fill("1")
    page.get_by_role("region", name="Workstations and conveyor").locator("summary").click()
    labelled(page, "Pick time per line").fill("0")
    labelled(page, "Time to change loads").fill("0")
    page.evaluate("document.querySelectorAll('#form details').forEach((d) => (d.open = false))")
    labelled(page, "Tiers", exact=True).fill("11")
    expect(labelled(page, "Pick time per line")).to_have_accessible_description(
        re.compile(
            "\u201cPick time per line\u201d and \u201ctime to change loads\u201d are both zero"
        )
    )


@pytest.mark.slow
def test_the_item_table_is_loaded_from_a_file(page, write):
    labelled(page, "Workstations", exact=True).fill("4")
    labelled(page, "Choose an item file").set_input_files(write("a,b\n1,2\n", "wrong.csv"))
    expect(page.locator("#estimate-problems")).to_contain_text("wrong.csv is no item file")
    labelled(page, "Choose an item file").set_input_files(write("sku,units\nA,5\n", "items.csv"))
    expect(page.locator("#estimate-problems")).to_be_empty()
    saved = downloaded(page, page.get_by_role("button", name="Save scenario"))
    assert 'skus = "items.csv"' in saved.read_text("utf-8")


@pytest.mark.slow
def test_a_sweep_varies_the_scenario_by_its_labels(blank, server):
    spare_the_reports_scripts(page := blank)
    page.goto(f"{server[0]}#scenario")
    labelled(page, "Columns", exact=True).fill("77")
    page.get_by_role("link", name="Sweep").click()
    run = page.get_by_role("button", name="Run the sweep")
    labelled(page, "Setting 1", exact=True).select_option(label="Tiers")
    run.click()
    expect(page.locator("#sweep-rows")).to_contain_text("Give plain numbers for the range.")
    for label, text in (("From", "8"), ("To", "12"), ("Step", "2")):
        labelled(page, label, exact=True).fill(text)
    page.get_by_role("button", name="Add a setting").click()
    labelled(page, "Setting 2", exact=True).select_option(label="Shuttle speed (m/s)")
    labelled(page, "Range or list").last.select_option(label="A list")
    labelled(page, "Values, with commas between").fill("2, 3.5")
    expect(page.locator("#sweep-size")).to_have_text("The sweep has 6 points.")
    run.click()
    expect(page.frame_locator("iframe").locator(".headline")).to_be_visible()
    check_layout(page)
    found = json.loads(downloaded(page, page.get_by_role("link", name="JSON")).read_text("utf-8"))
    assert found["scenario"]["rack"]["columns"] == 77
    assert [tuple(point["settings"].values())[:2] for point in found["points"]] == [
        (tiers, speed) for tiers in (8, 10, 12) for speed in (2, 3.5)
    ]
