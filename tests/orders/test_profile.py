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
