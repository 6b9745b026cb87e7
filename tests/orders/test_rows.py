"""Only picks become lines, and whatever is left out is counted and explained."""

import pytest

from rackwise.orders.lines import read_orders
from rackwise.orders.shift import Shift

AT = "2024-03-14 09:05"
LEDGER = ["sku,time,qty", f"a,{AT},500", f"a,{AT},-2", f"b,{AT},-1", f"c,{AT},4-"]
STATUSES = ["sku,time,Status", f"a,{AT},Shipped", f"b,{AT},Cancelled", f'c,{AT},"Late, partly"']
TYPES = ["Type,sku,time,qty", f"inbound,a,{AT},50", f"outbound,a,{AT},1", f"special,b,{AT},2"]


def said(found):
    return " ".join(found.warnings)


def skus(found):
    return "".join(sorted(found.to_frame()["sku"]))


def test_a_ledger_is_read_by_its_negative_rows(read):
    found = read(*LEDGER)
    assert (found.lines, found.units, found.inbound, found.skipped) == (3, 7, 1, 0)
    assert "read as a ledger" in said(found)


def test_picks_settles_the_sign(read, refused):
    found = read(*LEDGER, picks="positive")
    assert (found.lines, found.units, found.inbound) == (1, 500, 3)
    assert "positive or negative" in refused(*LEDGER, picks="both")


def test_picks_overrules_directions_that_say_the_opposite(read):
    rows = ["Movement type,sku,time,qty", f"101,a,{AT},500", f"201,b,{AT},-2"]
    assert (skus(read(*rows)), skus(read(*rows, picks="positive"))) == ("b", "a")


def test_a_ledger_with_more_receipts_than_issues_shows_by_their_sizes(read):
    issues = [f"a,{AT},-2"] * 4
    assert read("sku,time,qty", *issues, *[f"b,{AT},100"] * 6).lines == 4
    returns = read("sku,time,qty", *issues, *[f"b,{AT},2"] * 6)
    assert returns.lines == 6
    assert "--picks negative" in said(returns)


def test_the_inbound_rows_and_the_quantities_are_kept(write):
    options = {"columns": {}, "date_order": None, "sheet": None, "encoding": None}
    rows = [*LEDGER, "z,2024-03-14 06:00,7"]
    orders = read_orders(write("\n".join(rows)), shift=Shift(), **options)
    assert orders.frame.select("sku", "quantity").rows() == [("a", 2), ("b", 1), ("c", 4)]
    assert orders.inbound.select("sku", "quantity").rows() == [("z", 7), ("a", 500)]
    assert orders.iso(orders.inbound["seconds"][0]) == "2024-03-14T06:00:00"


def test_a_direction_that_is_not_understood_is_kept_aloud(read):
    found = read(*TYPES)
    assert (skus(found), found.inbound) == ("ab", 1)
    assert '--where "Type!=special"' in said(found)


@pytest.mark.parametrize(
    ("where", "picked", "inbound"),
    [("Type!=special", "a", 1), ("Type=special", "b", 1), ("type=INBOUND", "a", 0)],
)
def test_where_on_a_direction_keeps_the_inbound_rows_apart(read, where, picked, inbound):
    found = read(*TYPES, where=where)
    assert (skus(found), found.inbound, found.lines) == (picked, inbound, 1)


def test_a_direction_is_found_under_any_heading_and_below_the_first_rows(read):
    found = read("Fluss,sku,time", *[f"inbound,a,{AT}"] * 1500, f"outbound,b,{AT}")
    assert (found.lines, found.inbound) == (1, 1500)


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        ("Type", ["DEBIT", "TRANSFER"]),
        ("Type", ["purchase", "purchase"]),
        ("Type", ["Returning", "New"]),
        ("Order Type", ["Sales", "Replenishment"]),
        ("Order Type", ["Delivery", "In store"]),
        ("State", ["IN", "OK"]),
        ("Customer status", ["active", "cancelled"]),
        ("Status", ["Shipped", "Partially cancelled"]),
        ("Cancelled", ["false", "0"]),
    ],
)
def test_words_that_only_resemble_a_direction_or_a_status_leave_out_nothing(read, heading, values):
    assert read(f"{heading},sku,time", *(f"{value},a,{AT}" for value in values)).lines == 2


def test_one_word_in_every_row_is_no_direction(read):
    assert read("Payment,sku,time", *[f"Charge,a,{AT}"] * 500).lines == 500


def test_a_few_reversals_do_not_decide_the_sign_of_a_ledger(read):
    assert read("MvT,sku,time,qty", f"261,a,{AT},1", *[f"Z61,b,{AT},-1"] * 9).lines == 9


def test_cancelled_rows_are_skipped_and_named(read):
    found = read(*STATUSES)
    assert (skus(found), found.skipped) == ("ac", 1)
    assert 'Skipped 1 row with "Cancelled" under "Status": row 3' in said(found)


@pytest.mark.parametrize(
    ("where", "kept"),
    [
        ("Status=shipped,cancelled", "ab"),
        ("Status!=Shipped", "c"),
        ("Status=Late, partly", "c"),
        (["sku!=a", "Status = Shipped,Cancelled"], "b"),
        ({"Status": ["Cancelled"]}, "b"),
    ],
)
def test_where_chooses_the_rows(read, where, kept):
    found = read(*STATUSES, where=where)
    assert (skus(found), found.skipped) == (kept, 3 - len(kept))


def test_a_mistaken_condition_is_explained(read, refused):
    assert "COLUMN=A,B" in refused(*STATUSES, where="Status")
    assert "Did you mean Status?" in refused(*STATUSES, where="Statsu=Shipped")
    assert 'No row has "Shiped"' in refused(*STATUSES, where="Status=Shiped")
    assert 'No row has "Lost"' in said(read(*STATUSES, where="Status!=Lost"))


def test_several_sites_are_named(read):
    assert '--where "Plant=1000"' in said(read("Plant,sku,time", f"1000,a,{AT}", f"2000,a,{AT}"))


@pytest.mark.parametrize(
    "later", [["1,,b", "1,,c"], [",,b", ",,c"], [f",{AT},b", f",{AT},c"]], ids=str
)
def test_later_rows_inherit_from_their_order(read, later):
    found = read("order,time,sku", f"1,{AT},a", *later, "2,2024-03-14 11:00,a")
    assert (found.lines, found.orders, found.peak_hours[0]["lines"]) == (4, 2, 3)


def test_an_order_may_have_a_row_of_its_own_above_its_lines(read):
    rows = [row for order in range(9) for row in (f"{order},{AT},", ",,a", ",,b")]
    found = read("order,time,sku", *rows, ",,Printed by: Ann")
    assert (found.lines, found.orders, found.skipped) == (18, 9, 10)


def test_a_product_that_sounds_like_a_total_continues_its_order(read):
    assert (
        read("order,time,sku,qty", f"1,{AT},Cap,1", ",,Summer dress,1", ",,Total Care,1").lines == 3
    )


def test_a_subtotal_does_not_continue_an_order(read):
    assert read("Mark,order,time,sku,qty", f",1,{AT},a,1", "*,,,a,1", f",2,{AT},b,1").lines == 2


def test_a_lines_own_flag_is_not_inherited(read):
    assert skus(read("order,time,sku,ABGRU", f"1,{AT},a,Z1", f"1,{AT},b,")) == "b"


@pytest.mark.parametrize(
    ("row", "reason", "where"),
    [
        (f"x,,{AT}", "no SKU", "sku!="),
        ("x,a,", "no date", "time!="),
        ("x,a,NULL", "no date", "time!="),
    ],
)
def test_a_few_incomplete_rows_are_skipped_and_many_are_an_error(read, refused, row, reason, where):
    rows = ["order,sku,time", *(f"{order},a,{AT}" for order in range(20))]
    found = read(*rows, row)
    assert (found.lines, found.skipped) == (20, 1)
    assert f"Skipped 1 row with {reason}: row 22" in said(found)
    message = refused(*rows, *[row] * 10)
    assert "row 22" in message
    assert f'--where "{where}"' in message
    assert read(*rows, *[row] * 10, where=where).skipped == 10


@pytest.mark.parametrize("number", ["1.91011E+17", "191011000000000000"])
def test_rounded_order_numbers_do_not_merge_orders(read, number):
    times = [AT, AT, "2024-03-14 11:20"]
    found = read("order,sku,time", *(f"{number},a,{time}" for time in times))
    assert found.orders == 2
    assert "rounded by a spreadsheet" in said(found)


@pytest.mark.parametrize(
    ("written", "units"),
    [
        (["1,5", "1.200"], 1201.5),
        (["1.5", "1,200"], 1201.5),
        (["2,000", "3,000"], 5),
        (["1.234,5", "2 St"], 1236.5),
        (["1,234,567", "1 000"], 1_235_567),
        (["1,200", "3"], 1203),
        (["0.250", "1e3"], 1000.25),
    ],
)
def test_quantities_are_added_up_however_they_are_written(read, written, units):
    assert read("sku\ttime\tqty", *(f"a\t{AT}\t{text}" for text in written)).units == units


def test_a_quantity_that_can_be_read_two_ways_is_named(read):
    assert '"1.200" was read as 1200' in said(read("sku;time;qty", f"a;{AT};1.200", f"a;{AT};3"))


@pytest.mark.parametrize(
    ("written", "count", "words"),
    [
        ("12 12.0 13.0 012", 3, "read as one"),
        ("12 12.0 12.1 12.10", 4, "kept apart"),
        ("12 12.00", 2, "kept apart"),
        ("12.1 12.10 012 12 120 13.0", 6, ""),
    ],
)
def test_a_sku_with_and_without_a_point_is_merged_or_named(read, written, count, words):
    found = read("sku,time", *(f"{sku},{AT}" for sku in written.split()))
    assert found.skus == count
    assert words in said(found) if words else not found.warnings


def test_an_order_number_with_and_without_a_point_is_one_order(read):
    assert read("order,sku,time", f"7,a,{AT}", f"7.0,b,{AT}", f"07,c,{AT}").orders == 2


@pytest.mark.parametrize("heading", ["test", "is_test", "Test Order", "order.test"])
@pytest.mark.parametrize(("yes", "no"), [("true", "false"), ("1.0", "0.0"), ("Yes", "")])
def test_orders_marked_as_tests_are_skipped(read, heading, yes, no):
    lines = [f"order,sku,time,{heading}", f"1,a,{AT},{yes}", f"1,b,{AT},", f"2,c,{AT},{no}"]
    assert (skus(read(*lines)), read(*lines).skipped) == ("c", 2)
    assert "a" in skus(read(*lines, where=f"{heading}={yes}"))


def test_a_test_order_from_the_shopify_api_is_skipped(read):
    orders = (
        f'{{"id": {n}, "test": {mark}, "created_at": "{AT}", "line_items": [{{"sku": "{sku}"}}]}}'
        for n, mark, sku in ((1, "true", "a"), (2, "false", "b"))
    )
    assert skus(read('{"orders": [' + ",".join(orders) + "]}")) == "b"


def test_a_column_that_names_kinds_of_test_skips_nothing(read):
    assert skus(read("sku,time,test", f"a,{AT},Glucose", f"b,{AT},1", f"c,{AT},2")) == "abc"


@pytest.mark.parametrize("heading", ["Type", "Item Type", "Product Type", "product.type"])
@pytest.mark.parametrize("kind", ["Cart", "Golf Cart", "Adjustable desk", "Scrapbook"])
def test_a_type_of_product_is_not_taken_for_a_movement(read, heading, kind):
    found = read(f"sku,time,{heading}", f"a,{AT},{kind}", f"b,{AT},Chair", f"c,{AT},Table")
    assert skus(found) == "abc"
    assert ("count as picks" in said(found)) == (heading == "Type")


@pytest.mark.parametrize("kind", ["purchase", "Order", "Sale", "Item"])
def test_a_cart_beside_orders_is_skipped(read, kind):
    assert skus(read("sku,time,Type", f"a,{AT},Cart", f"b,{AT},{kind}", f"c,{AT},view")) == "b"
