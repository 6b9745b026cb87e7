"""Times, SKUs and orders as particular systems and languages write them."""

import json

import pytest


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("14 de marzo de 2024 17:30 hs.", "17:30:00"),
        ("jeudi 14 mars 2024 17:30", "17:30:00"),
        ("quinta-feira, 14 de março de 2024 17:30", "17:30:00"),
        ("giovedì 14 marzo 2024 17:30", "17:30:00"),
        ("2024年3月14日 17时30分05秒", "17:30:05"),
        ("Thu Mar 14 2024 17:30:00 GMT+0100 (Central European Standard Time)", "17:30:00+01:00"),
        ("2024-03-14T17:30:00+01:00[Europe/Berlin]", "17:30:00+01:00"),
        ("2024-03-14 17:30:00 Europe/Berlin", "17:30:00"),
        ("2024-03-14 17:30:00 JST", "17:30:00+09:00"),
        ("20.240.314.173.005", "17:30:05"),
    ],
)
def test_a_spelling_of_an_instant(read, written, meant):
    assert read("order,sku,date", f'1,A,"{written}"').first == f"2024-03-14T{meant}"


@pytest.mark.parametrize(
    "lines",
    [
        ("date,time,AM/PM", "2024-03-14,09:05,AM", "2024-03-15,05:30,PM"),
        ("date,time,AM/PM", "2024-03-14,09:05,AM", "2024-03-15,17:30,PM"),
        ("date,half", "2024-03-14 09:05,am", "2024-03-15 5:30,pm"),
        ("date,time", "1240314,90500", "1240315,173000"),
        ("date,time", "240314,090500", "240315,173000"),
        (
            "customer_created_at,processed_at",
            "2020-01-01 10:00,2024-03-14 09:05",
            "2021-01-01 10:00,2024-03-15 17:30",
        ),
    ],
)
def test_the_time_of_the_order_is_put_together(read, lines):
    found = read(*(f"{sku},{line}" for sku, line in zip(("sku", "A", "B"), lines, strict=True)))
    assert (found.first, found.last) == ("2024-03-14T09:05:00", "2024-03-15T17:30:00")


def test_short_years_stay_last_where_that_keeps_the_dates_together(read):
    assert read("sku,date", "A,14.03.24", "B,15.03.24").first == "2024-03-14"
    months = [f"A,15.{month:02}.{year}" for year in (22, 23, 24) for month in range(1, 13)]
    assert read("sku,date", *months).last == "2024-12-15"


@pytest.mark.parametrize(("heading", "time"), [("time", "01:00"), ("seconds", "3600")])
def test_numbered_days_are_kept_apart(read, heading, time):
    found = read(f"sku,day,{heading}", f"A,1,{time}", f"B,3,{time}")
    assert (found.first, found.last) == ("2000-01-01T01:00:00", "2000-01-03T01:00:00")


def test_full_width_digits_are_the_same_sku(read):
    assert read("sku,date", "A12,2024-03-14", "A\uff11\uff12,2024-03-14").skus == 1


def test_the_number_of_a_line_is_no_sku(read):
    rows = [f"{n // 2},{500 + n},Mug {n % 3},2024-03-14" for n in range(30)]
    assert read("order_id,item_id,product_name,date", *rows).skus == 3


@pytest.mark.parametrize("item", [lambda sku: {"id": sku * 2, "sku": sku}, str])
def test_a_json_record_with_a_list_of_lines_is_one_order(read, item):
    orders = [
        {"id": number, "created_at": "2024-03-14T09:05:00", "items": list(map(item, skus))}
        for number, skus in ((1, "AB"), (2, "A"))
    ]
    found = read(json.dumps(orders))
    assert (found.lines, found.orders, found.skus) == (3, 2, 2)
