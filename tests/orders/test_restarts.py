"""Order numbers that start anew are named, and orders that take several days are not."""

from datetime import date, timedelta

import pytest


def rows(visits):
    """Returns a file with a line for each pair of an order number and a day from 1 January."""
    lines = (
        f"{number},S{at},{date(2024, 1, 1) + timedelta(day)},09:{at % 60:02}"
        for at, (number, day) in enumerate(visits)
    )
    return ["Order,SKU,Date,Time", *lines]


def is_warned(found):
    return "start anew" in " ".join(found.warnings)


@pytest.mark.parametrize(("first", "days"), [(1, 2), (1, 3), (1, 30), (5001, 4), (5001, 30)])
def test_numbers_that_start_anew_each_day_are_named_with_a_mend_that_works(read, first, days):
    lines = rows((first + n, day) for day in range(days) for n in range(8) for _ in "ab")
    said = " ".join(read(*lines).warnings)
    assert "8 order numbers recur" in said
    assert "--column order=Order+Date and --column date=Date" in said
    mended = read(*lines, columns={"order": "Order+Date", "date": "Date"})
    assert (mended.orders, mended.first) == (8 * days, "2024-01-01T09:00:00")
    assert not is_warned(mended)


@pytest.mark.parametrize(("length", "days"), [(7, 14), (31, 60), (31, 36), (366, 390)])
def test_numbers_that_start_anew_each_week_month_or_year_are_named(read, length, days):
    visits = [(700 + day % length * 5 + n, day) for day in range(days) for n in range(5)]
    assert is_warned(read(*rows(visits)))
    assert is_warned(read(*rows(reversed(visits))))


@pytest.mark.parametrize("days", [2, 5, 40])
@pytest.mark.parametrize("later", [(0, 1), (0, 1, 2), (0, 3, 4)])
def test_orders_that_are_all_picked_on_a_few_days_get_no_warning(read, days, later):
    found = read(*rows((1 + n, n // 10 + gap) for n in range(10 * days) for gap in later))
    assert (found.orders, is_warned(found)) == (10 * days, False)


def test_scattered_backorders_get_no_warning(read):
    visits = [(n, n // 10) for n in range(1, 200)] + [(n, 25) for n in range(1, 200, 4)]
    assert not is_warned(read(*rows(visits)))
