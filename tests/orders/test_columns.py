"""Columns are judged by their headings and by their values."""

import json
import shlex

import pytest

import rackwise

AT = "2024-03-14 09:05"


def said(found):
    return " ".join(found.warnings)


@pytest.mark.parametrize("positions", [(10, 20, 10, 10), (1, 2, 1, 1)])
def test_positions_are_not_taken_for_skus(read, refused, positions):
    rows = [f"{o},{p},{AT},{n}" for o, p, n in zip("7789", positions, "abcd", strict=True)]
    assert read("Order,Item,Time,Barcode", *rows).skus == 4
    assert '"Item" holds the positions' in refused("Order,Item,Time,Ware", *rows)


def test_small_numbers_that_do_not_count_the_lines_are_skus(read):
    rows = [f"{order},{item},{AT}" for order, item in ((1, 1), (1, 7), (2, 3), (3, 2))]
    assert read("Order,Item,Time", *rows).skus == 4


def test_all_missing_roles_are_named_with_a_command_that_works(refused, invoke):
    rows = ["1;A-1;2;14.03.2024 09:05", "1;A-2;2;14.03.2024 09:05", "2;A-1;1;14.03.2024 09:15"]
    message = refused("Zakázka;Kód zboží;Kusy;Kdy", *rows)
    assert "no sku column and no time column" in message
    found = json.loads(invoke(*shlex.split(message.partition("Try: ")[2])[1:], "--json"))
    assert found["columns"] == {"sku": "Kód zboží", "time": "Kdy"}


def test_the_list_of_columns_is_not_cut_short(refused):
    names = [f"A long heading that says nothing {letter}" for letter in "abcdefghijklmnopqrst"]
    assert names[-1] in refused(",".join(names), ",".join("x" for _ in names))


def test_a_deadline_is_offered_but_not_taken_for_the_time(refused):
    message = refused("order_id,product_id,shipping_limit_date", f"1,a,{AT}")
    assert 'Likely for the time: "shipping_limit_date"' in message
    assert "--join FILE" in message


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Entry Date,Posting Date,Time of Entry", "2024-03-14,2024-03-10,09:05:00"),
        ("Posting Date,Time of Entry", "2024-03-14,09:05:00"),
        ("PO Date,Must Ship By,PO Date & Time", f"03/14/2024,03/20/2024,{AT}"),
        ("Date,Wann", "2024-03-14,09:05"),
        ("Date,Wann", f"2024-03-14,{AT}"),
        ("Wann,Time", "2024-03-14,09:05"),
        ("Order Date,Pick Date,Pick Time", "2024-03-13,2024-03-14,09:05"),
        ("Ship Date,Ship Time,Order Date,Order Time", "2024-03-15,17:00,2024-03-14,09:05"),
        ("Date,Duration,Start", "2024-03-14,00:02:10,09:05"),
        ("Order Date,Order Time", "2024-03-14,1970-01-01 09:05:00"),
        ("CREATEDAT", AT),
        ("Updated at,Created at", f"2024-03-20 01:00,{AT}"),
    ],
)
def test_no_column_that_gives_the_time_is_ignored(read, header, row):
    assert read(f"sku,{header}", f"a,{row}").first == "2024-03-14T09:05:00"


@pytest.mark.parametrize(
    ("header", "row"), [("Delivered at", "2024-03-18 11:00"), ("Order Time", "early")]
)
def test_a_column_of_times_that_is_not_used_is_named(read, header, row):
    found = read(f"sku,Order Date,{header}", f"a,2024-03-14,{row}")
    assert found.first == "2024-03-14"
    assert f'not "{header}"' in said(found)


def test_the_time_of_the_export_does_not_replace_the_dates(read):
    rows = [f"a,2024-03-{day},2024-04-01 02:00" for day in (14, 15)]
    assert read("sku,Order Date,Timestamp", *rows).last == "2024-03-15"


def test_the_time_of_an_import_gives_way_to_one_that_varies(read):
    rows = [f"a,2024-04-01 02:00,2024-03-14 09:{at % 60:02}" for at in range(500)]
    assert read("sku,Created At,Invoice Time", *rows).last == "2024-03-14T09:59:00"


def test_days_that_cannot_be_read_are_not_folded_into_one(refused):
    assert "row 2" in refused("sku,Day,Time", "a,Mon,09:05", "a,Tue,09:05")


def test_a_sku_may_be_several_columns(read):
    rows = ["Order;Reference;Size (US);Time", f"1;A;9;{AT}", f"1;A;10;{AT}", f"2;B;9;{AT}"]
    assert '--column "sku=Reference+Size (US)"' in said(read(*rows))
    found = read(*rows, columns={"sku": "Reference+Size (US)"})
    assert sorted(found.to_frame()["sku"]) == ["A / 10", "A / 9", "B / 9"]


def test_a_plus_sign_may_be_part_of_a_heading(read):
    assert read("A+B,A,B,time", f"x,y,z,{AT}", columns={"sku": "A+B"}).top_skus[0]["sku"] == "x"


def test_a_file_without_a_header_says_so_and_takes_numbers(read, refused):
    rows = ["2024-03-14,09:05:00,1,Loaf", "2024-03-14,09:06:00,2,Bun", "2024-03-14,09:06:00,2,Tea"]
    message = refused(*rows)
    assert "no header" in message
    assert message.endswith("--column sku=4 --column date=1 --column time=2")
    found = read(*rows, columns={"sku": 4, "date": "1", "order": "3"})
    assert (found.lines, found.orders, found.first) == (3, 2, "2024-03-14T09:05:00")


def test_values_that_look_like_headings_do_not_make_a_header(read):
    rows = ["SO1,SKU-1,3/14/2024 9:05 AM", "SO2,Product,3/14/2024 9:06 AM"]
    assert read(*rows, columns={"sku": "2", "time": "3"}).lines == 2


@pytest.mark.parametrize(
    ("heading", "first", "last"),
    [
        ("time", "28800", "32400"),
        ("arrival_time", "28800.0", "32400.0"),
        ("Time (min)", "480", "540"),
        ("Time", "0.33333333333333", "0.375"),
    ],
)
def test_elapsed_times_are_read_as_such(read, heading, first, last):
    found = read(f"sku,{heading}", f"a,{first}", f"b,{last}")
    assert (found.first[11:], found.last[11:]) == ("08:00:00", "09:00:00")
    assert "elapsed" in said(found)
    assert found.by_weekday == []


def test_numbers_that_may_be_dates_or_seconds_follow_the_role(read):
    rows = ["sku,time", "a,45365", "b,45425"]
    assert read(*rows).first == "2024-03-14"
    assert read(*rows, columns={"elapsed": "time"}).last == "2000-01-01T12:37:05"


def test_seconds_from_midnight_beside_a_date(read):
    found = read("sku,date,time", "a,2024-03-14,28875", "a,2024-03-15,32490")
    assert (found.first, found.last) == ("2024-03-14T08:01:15", "2024-03-15T09:01:30")


def test_dates_with_dots_do_not_follow_dates_with_slashes(read):
    found = read("sku,date", "a,2024-03-14", "b,09.03.2024", "c,03/15/2024")
    assert (found.first, found.last) == ("2024-03-09", "2024-03-15")


def test_a_whole_order_in_one_row_is_refused_or_named(read, refused):
    assert "a whole order in each row" in refused("time,Item 1 SKU,Item 2 SKU", f"{AT},a,b")
    assert "list several" in said(read("time,sku", f"{AT},a", f"{AT},b", f'{AT},"a, b"'))


def test_many_times_are_read_like_few(write):
    """A large column takes a quicker way, which must not lose the odd spelling."""
    rows = ["a,3/14/2024 9:05"] * 12_000
    for odd, last in (("3/15/2024 7:00", "07:00"), ("15 March 2024 6:00 pm", "18:00")):
        found = rackwise.profile(write("\n".join(["sku,time", rows[0], f"a,{odd}", *rows])))
        assert (found.first, found.last) == ("2024-03-14T09:05:00", f"2024-03-15T{last}:00")
