import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

import rackwise

ORDERS = "Nr;Ding;Wann\n" + "".join(f"{n // 2};S{n % 9};01.03.2024 08:{n:02}\n" for n in range(60))
UNLABELLED = """[...document.querySelectorAll("input, select, textarea")]
    .filter((control) => !control.labels.length && !control.ariaLabel).length"""

expect.set_options(timeout=60_000)


@pytest.fixture
def page(browser, server):
    context, faults = browser.new_context(), []
    page = context.new_page()
    page.on("pageerror", faults.append)
    # The browser itself logs each refusal of an input.
    page.on("console", lambda message: "422" in message.text or faults.append(message.text))
    page.on("request", lambda r: r.url.startswith(server[0]) or faults.append(r.url))
    page.goto(server[0])
    expect(page.locator("#estimate")).to_contain_text("meets the demand")
    yield page
    context.close()
    assert faults == []


def downloaded(page, control):
    with page.expect_download() as download:
        control.click()
    return Path(download.value.path())


@pytest.mark.slow
def test_from_an_empty_page_to_a_report(page, write):
    tiers, status = (
        page.get_by_label("Tiers", exact=True),
        page.locator("#simulation [role=status]"),
    )
    tiers.fill("0")
    expect(tiers).to_have_attribute("aria-invalid", "true")
    expect(tiers).to_have_accessible_description(re.compile("from 1 to 500"))
    tiers.fill("10")
    expect(tiers).to_have_attribute("aria-invalid", "false")

    page.locator("summary", has_text="Run").click()
    page.locator('[name="run.hours"]').fill("30000")
    page.get_by_role("button", name="Simulate").press("Enter")
    expect(status).to_contain_text("Simulating")
    page.keyboard.press("Enter")  # the focus has moved to Cancel
    expect(status).to_have_text("Cancelled.")

    page.get_by_label("Choose an order file").set_input_files(write(ORDERS, "Tag 1.csv"))
    expect(page.locator("#orders-status")).to_contain_text("no sku column")
    expect(page.locator("#estimate-problems")).to_contain_text("the field \u201cSKU column")
    expect(page.locator('[name="demand.rate"]')).to_be_disabled()
    page.get_by_label("SKU column").select_option("Ding")
    expect(page.locator("#orders-status")).to_contain_text("no time column")
    page.get_by_label("Time column").select_option("Wann")
    expect(page.locator("#orders-status")).to_contain_text("60 lines")
    expect(page.locator("#estimate")).to_contain_text("60 retrievals an hour")
    assert page.evaluate(UNLABELLED) == 0

    page.get_by_role("button", name="Simulate").click()
    expect(page.frame_locator("iframe").locator(".headline")).to_contain_text("keeps up")
    report = downloaded(page, page.get_by_role("link", name="Download report")).read_text("utf-8")
    assert "orders = &#34;Tag 1.csv&#34;" in report
    assert "tiers = 10 " in report

    tiers.fill("0")
    expect(tiers).to_have_attribute("aria-invalid", "true")  # the message moves the button
    page.get_by_role("button", name="Simulate").click()
    expect(status).to_contain_text("Not run. The report below is for earlier inputs.")


def test_pins_and_the_form_outlast_a_reload(page):
    page.get_by_role("button", name="Pin estimate").click()
    page.get_by_label("Aisles").fill("4")
    expect(page.locator("#estimate")).to_contain_text("1,947,200")
    page.get_by_role("button", name="Pin estimate").click()
    page.reload()
    row = page.locator("#pins tr", has_text="rack.aisles")
    expect(row.locator("td")).to_have_text(["2", "4"])
    expect(page.get_by_label("Aisles")).to_have_value("4")


@pytest.mark.slow
def test_a_scenario_that_is_opened_and_saved_is_the_same(page, write):
    crane = rackwise.example("crane").replace({"rack.tiers": 7, "demand.columns.sku": "Ding"})
    page.get_by_label("Open scenario").set_input_files(write(crane.to_toml(), "c.toml", "utf-16"))
    expect(page.get_by_label("System")).to_have_value("crane")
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
    page.get_by_label("Choose an order file").set_input_files(
        [first, write("order,sku,size\n2,a,L", "b.csv")]
    )
    expect(status).to_contain_text("choose the file to join")
    heads = write("order,time\n1,2024-03-14 09:05\n2,2024-03-14 11:00", "heads.csv")
    page.get_by_label("Choose a file to join").set_input_files(heads)
    expect(status).to_contain_text("3 lines in 2 orders, for 1 SKUs")
    page.get_by_text("Columns and dates").click()
    page.get_by_label("Size or colour").select_option("size")
    expect(status).to_contain_text("for 3 SKUs")
    page.get_by_label("Where").fill("size!=M")
    page.get_by_label("Where").blur()
    expect(status).to_contain_text("2 lines in 2 orders")
    expect(page.locator("#estimate")).to_contain_text("meets the demand")
    assert page.evaluate(UNLABELLED) == 0
