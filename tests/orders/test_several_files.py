"""A joined file of orders, and several files as one period."""

import zipfile

import pytest

import rackwise

LINES = "order_id,order_item_id,product_id,shipping_limit_date\n" + "".join(
    f"{order},{at},{sku},2024-03-19 09:45\n" for order, at, sku in ("a1p", "a2q", "b1p", "c1r")
)
ORDERS = """order_id,order_status,order_purchase_timestamp
a,delivered,2024-03-14 09:05
b,delivered,2024-03-15 11:00
c,canceled,2024-03-16 11:00
"""
FIRST = "order,sku,time\n1,a,01/03/2024 09:00\n2,b,02/03/2024 09:00\n"
SECOND = "Auftrag;Artikel;Datum;Uhrzeit\n2;c;02/03/2024;09:00\n3;a;13/03/2024;10:00\n"


def refusal(*arguments, **options):
    with pytest.raises(rackwise.InputError) as caught:
        rackwise.profile(*arguments, **options)
    return str(caught.value)


@pytest.mark.parametrize("key", ["order_id", "ID"])
def test_join_gives_each_line_the_time_and_the_status_of_its_order(write, key):
    found = rackwise.profile(write(LINES), join=write(ORDERS.replace("order_id", key), "head.csv"))
    assert (found.lines, found.orders, found.skipped) == (3, 2, 1)
    assert (found.first, found.last) == ("2024-03-14T09:05:00", "2024-03-15T11:00:00")


def test_where_and_column_reach_the_joined_file(write):
    options = {"where": "order_status=canceled", "columns": {"time": "order_purchase_timestamp"}}
    found = rackwise.profile(write(LINES), join=write(ORDERS, "head.csv"), **options)
    assert (found.lines, found.first) == (1, "2024-03-16T11:00:00")


def test_lines_whose_order_is_not_in_the_joined_file(write):
    few = write(ORDERS.replace("\nb,", "\nx,"), "few.csv")
    assert "1 row with no date in few.csv" in " ".join(
        rackwise.profile(write(LINES), join=few).warnings
    )
    many = write(ORDERS.replace("\na,", "\nx,"), "many.csv")
    assert "row 2: the line has no date in many.csv" in refusal(write(LINES), join=many)


def test_an_order_that_is_twice_in_the_joined_file_never_doubles_its_lines(write):
    twice = write(ORDERS + "a,delivered,2024-03-14 09:05", "twice.csv")
    assert rackwise.profile(write(LINES), join=twice).lines == 3
    other = write(ORDERS + "a,delivered,2024-03-20 09:05", "other.csv")
    assert 'row 5: the order "a" has several values' in refusal(write(LINES), join=other)


def test_files_a_folder_and_an_archive_are_one_period(write, tmp_path):
    (tmp_path / "march").mkdir()
    texts = {
        "a.csv": FIRST,
        "b.csv": SECOND,
        "items.csv": "sku,kg\na,1",
        ".a.csv": "x",
        "c.pdf": "x",
    }
    paths = [write(text, f"march/{name}") for name, text in texts.items()]
    with zipfile.ZipFile(tmp_path / "march.zip", "w") as archive:
        for path in paths:
            archive.write(path, f"../{path.name}")
    for given in (paths[:2], tmp_path / "march", tmp_path / "march.zip"):
        found = rackwise.profile(given)
        assert (found.lines, found.orders, found.files) == (4, 3, ["a.csv", "b.csv"])
        assert (found.first, found.last) == ("2024-03-01T09:00:00", "2024-03-13T10:00:00")
    assert "were not read: items.csv" in " ".join(found.warnings)
    assert "items.csv: no time column" in refusal(paths[:3])


def test_a_fault_names_its_own_file(write):
    paths = [write(FIRST, "a.csv"), write(SECOND + "4;a;13/03/2024;25:00", "b.csv")]
    assert "b.csv, row 4" in refusal(paths)


def test_lines_in_two_overlapping_exports_count_once(write):
    row = "3,a,2024-03-14 09:00\n"
    first, second = (
        write(f"order,sku,time\n{row * 2}", "a.csv"),
        write(f"order,sku,time\n{row}", "b.csv"),
    )
    found = rackwise.profile([first, second])
    assert (found.lines, found.skipped) == (2, 1)
    assert "earlier file: b.csv row 2" in found.warnings[0]


def test_a_ledgers_sign_is_settled_over_all_its_files(write):
    receipts = write("sku,time,qty\na,2024-03-14 07:00,50", "a.csv")
    issues = write("sku,time,qty\na,2024-03-15 07:00,-1\nb,2024-03-15 08:00,-1", "b.csv")
    found = rackwise.profile([receipts, issues])
    assert (found.lines, found.inbound) == (2, 1)


def test_files_with_different_offsets_share_the_clock_of_the_earliest(write):
    summer = write("sku,time\na,2024-04-01T09:00+02:00", "a.csv")
    winter = write("sku,time\na,2024-03-01T09:00+01:00", "b.csv")
    assert rackwise.profile([summer, winter]).last == "2024-04-01T08:00:00+01:00"


def test_files_without_dates_are_not_laid_over_one_another(write):
    paths = [write("sku,time\na,09:00", name) for name in ("monday.csv", "tuesday.csv")]
    assert "have no dates" in refusal(paths)


def test_an_empty_folder_is_refused(tmp_path):
    assert "holds no table" in refusal(tmp_path)


@pytest.mark.parametrize("number", ["1001", "1001.0", "#1001"])
def test_a_join_overlooks_leading_zeros(write, number):
    lines = write("order,sku\n0000001001,A\n0000001001,B", "lines.csv")
    found = rackwise.profile(lines, join=write(f"order,time\n{number},2024-03-14 09:05", "h.csv"))
    assert (found.lines, found.first) == (2, "2024-03-14T09:05:00")


def test_a_join_without_any_match_shows_a_number_of_each_file(write):
    heads = write("order,time\nSO7,2024-03-14 09:05", "heads.csv")
    with pytest.raises(rackwise.InputError, match=r'such as "7".*which has "SO7"'):
        rackwise.profile(write("order,sku\n7,A", "lines.csv"), join=heads)


@pytest.mark.parametrize("own", ["created_at\n1,A,2024-03-14 09:05", "time\n1,A,09:05"])
def test_a_joined_date_does_not_hide_the_times_of_the_lines(write, own):
    heads = write("order,order_date\n1,2024-03-14", "heads.csv")
    found = rackwise.profile(write(f"order,sku,{own}", "lines.csv"), join=heads)
    assert found.first == "2024-03-14T09:05:00"


def test_the_products_and_the_receipts_in_a_folder_are_no_picks(write, tmp_path):
    write("order,sku,time,qty\n1,A,2024-03-14 09:05,1", "outbound.csv")
    write("po number,sku,time,qty\n9,A,2024-03-14 07:00,100", "inbound_2024.csv")
    write("sku,created_at\nA,2020-01-01 10:00\nB,2020-01-01 10:00", "products.csv")
    found = rackwise.profile(tmp_path)
    assert (found.lines, found.units, found.inbound) == (1, 1, 1)


def test_order_numbers_that_start_anew_in_each_file_are_named(write):
    files = [
        write(f"order,sku,date\n1,A,2024-03-{day}\n2,B,2024-03-{day}", f"{day}.csv")
        for day in (14, 15)
    ]
    assert "2 order numbers occur in several files" in " ".join(rackwise.profile(files).warnings)
    assert rackwise.profile(files, columns={"order": "order+date", "date": "date"}).orders == 4


@pytest.mark.parametrize("sales", [2, 30])
@pytest.mark.parametrize("heading", ["order,sku,time,qty", "Auftrag,Artikel,Zeitpunkt,Menge"])
def test_sales_beside_a_ledger_keep_their_own_sign(write, heading, sales):
    moves = (f"L{n},a,2024-03-14 09:00,{qty}\n" for n, qty in enumerate([100, *[-2] * 6]))
    ledger = write("order,sku,time,qty\n" + "".join(moves), "a.csv")
    sold = write(heading + "".join(f"\n{n},b,2024-03-15 09:00,3" for n in range(sales)), "b.csv")
    found = rackwise.profile([ledger, sold])
    assert (found.lines, found.units, found.inbound) == (6 + sales, 12 + 3 * sales, 1)
    assert "In b.csv, the positive rows are" in " ".join(found.warnings)


def test_a_day_of_returns_among_days_of_sales_is_no_ledger(write):
    sales = write("sku,time,qty\n" + "a,2024-03-14 09:00,1\n" * 9, "a.csv")
    returns = write("sku,time,qty\na,2024-03-15 09:00,-1", "b.csv")
    found = rackwise.profile([sales, returns])
    assert (found.lines, found.skipped) == (9, 1)


@pytest.mark.parametrize("first", ["part-1.csv", "part.csv"])
@pytest.mark.parametrize("columns", [{}, {"sku": "sku"}, {"sku": "2", "time": "3"}])
def test_later_parts_without_a_header_take_that_of_the_first(write, tmp_path, first, columns):
    paths = [
        write("order;sku;time;qty;status\n1;a;2024-03-14 09:00;1;shipped", first),
        write("2;b;2024-03-14 10:00;2;shipped\n3;c;2024-03-14 11:00;4;cancelled", "part-2.csv"),
        write("4;d;2024-03-14 12:00;8;shipped", "part-3.csv"),
    ]
    for given in (tmp_path, paths):
        found = rackwise.profile(given, columns=columns)
        assert (found.lines, found.units, found.skipped) == (3, 11, 1)
        assert f"under the headings of {first}" in " ".join(found.warnings)


@pytest.mark.parametrize("row", ["2024-03-14 10:00,7,b", "7,b,2024-03-14 10:00,5", "7,8,9"])
def test_a_file_with_other_columns_takes_no_header(write, tmp_path, row):
    write("order,sku,time\n1,a,2024-03-14 09:00", "a.csv")
    write(row, "b.csv")
    found = rackwise.profile(tmp_path)
    assert found.lines == 1
    assert "were not read: b.csv" in " ".join(found.warnings)
