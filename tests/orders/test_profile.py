import pytest

import rackwise


@pytest.fixture
def found(write):
    """SKU s<n> has n lines, for n from 1 to 10. Order o<k> has one line for each n above k."""
    lines = [f"o{k},s{n},2024-01-31 {8 + k // 5}:30" for n in range(1, 11) for k in range(n)]
    return rackwise.profile(write("\n".join(["order,sku,time", *lines])))


def test_counts(found):
    assert (found.lines, found.orders, found.skus, found.skipped) == (55, 10, 10, 0)


def test_lines_per_order(found):
    assert found.lines_per_order == {"mean": 5.5, "median": 5, "p95": 10, "max": 10}
    sizes = [(row["from"], row["to"], row["orders"]) for row in found.order_sizes]
    assert sizes == [(1, 1, 1), (2, 2, 1), (3, 5, 3), (6, 10, 5)]


def test_abc_curve_and_top_skus(found):
    curve = {row["sku_share"]: row["line_share"] for row in found.abc_curve}
    assert curve == {0.1: 10 / 55, 0.2: 19 / 55, 0.3: 27 / 55, 0.5: 40 / 55, 0.8: 52 / 55, 1: 1}
    assert found.top_skus[0] == {"sku": "s10", "lines": 10, "share": pytest.approx(10 / 55)}


def test_peak_hours(found):
    assert found.peak_hours == [
        {"hour": "2024-01-31T08:00:00", "lines": 40},
        {"hour": "2024-01-31T09:00:00", "lines": 15},
    ]


def test_users_text_stays_text_in_the_terminal_and_the_notebook(write):
    found = rackwise.profile(write("sku,time\n<script>\x1b[2J,2024-01-31 08:00"))
    assert "<script>\\x1b[2J" in str(found)
    assert "&lt;script&gt;" in found._repr_html_()
    assert "<script>" not in found._repr_html_()


def test_single_line_orders_and_the_largest_orders_of_the_peak(found):
    assert found.single_line_orders == {"orders": 1, "share": 0.1}
    assert found.peak_orders[:2] == [
        {"order": "o0", "lines": 10, "share": 10 / 40},
        {"order": "o1", "lines": 9, "share": 9 / 40},
    ]
    assert (found.units, found.units_per_line) == (None, None)


def test_orders_by_weekday_and_hour_and_units_per_line(read):
    """1 and 8 January 2024 are Mondays. Order 1 starts before nine o'clock and ends after."""
    found = read(
        "order,sku,qty,time",
        "1,a,1,2024-01-01 08:59",
        "1,b,2,2024-01-01 09:01",
        "2,a,2,2024-01-07 09:30",
        "3,a,7,2024-01-08 08:00",
    )
    assert [tuple(row.values()) for row in found.by_weekday] == [
        ("Monday", 2, 2, 3),
        ("Sunday", 1, 1, 1),
    ]
    assert found.by_hour == [
        {"hour": 8, "orders": 2, "lines": 2},
        {"hour": 9, "orders": 1, "lines": 2},
    ]
    assert [tuple(row.values()) for row in found.by_weekday_and_hour] == [
        ("Monday", 8, 2, 2),
        ("Monday", 9, 0, 1),
        ("Sunday", 9, 1, 1),
    ]
    assert (found.units, found.units_per_line) == (12, {"mean": 3, "median": 2, "p95": 7, "max": 7})


def test_hours_that_were_only_assumed_are_not_shown_as_a_pattern(read):
    found = read("sku,date", "a,2024-01-01")
    assert (found.by_hour, found.by_weekday_and_hour, len(found.by_weekday)) == ([], [], 1)


@pytest.mark.parametrize(("small", "is_said"), [(20, True), (80, False)])
def test_a_few_orders_that_make_most_of_the_peak_are_named(read, small, is_said):
    orders = ["x"] * 40 + ["y"] * 30 + list(range(small))
    found = read("order,sku,time", *(f"{order},a,2024-01-01 08:30" for order in orders))
    assert (f"2 orders make 70 of the {70 + small} lines" in str(found)) == is_said
