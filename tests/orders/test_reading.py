import re
import zipfile
from datetime import date, datetime, time

import polars as pl
import pytest
import xlsxwriter

import rackwise

HEADER = ["order", "sku", "quantity", "time"]
ROWS = [
    ["A1", "007", "2", "2024-01-31 08:15:00"],
    ["A1", "7", "1.5", "2024-01-31 08:15:00"],
    ["A2", "Größe", "-1", "2024-01-31 09:00:00"],
    ["A3", "Größe", "3", "2024-02-01 16:40:30"],
    ["A4", "007", "1", "2024-02-01 12:00:00"],
]
EXPECTED = (4, 3, 1, "2024-01-31T08:15:00", "2024-02-01T16:40:30", {"007": 2, "7": 1, "Größe": 1})


def table(header=HEADER, rows=ROWS, separator=",", end="\n"):
    return "".join(separator.join(row) + end for row in [header, *rows])


def essence(path, **options):
    found = rackwise.profile(path, **options)
    skus = dict(found.to_frame().select("sku", "lines").rows())
    return found.lines, found.orders, found.skipped, found.first, found.last, skus


def refusal(path, **options):
    with pytest.raises(rackwise.InputError) as caught:
        rackwise.profile(path, **options)
    assert path.name in str(caught.value)
    return str(caught.value)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("separator", [",", ";", "\t", "|"])
def test_any_encoding_and_separator(write, encoding, separator):
    assert essence(write(table(separator=separator), encoding=encoding)) == EXPECTED


@pytest.mark.parametrize(
    "text",
    [
        table(end="\r\n"),
        table(end="\r"),
        table().rstrip(),
        table(end="\n\n"),
        table(end=",\n") + ",,,,\n   \n",
        table(separator=" , "),
        "sep=~\n" + table(separator="~"),
        "sep=;\n" + table(separator=";").replace("1.5", "1,5"),
        table(separator=";").replace("1.5", "1.234,5").replace("-1;", "1-;"),
        table().replace("-1,", "(1),").replace("1.5", '"1,200"'),
        table().replace("-1,", "0.00,"),
        table().replace("-1,", ","),
        'Order lines, January\nExported by: "WMS"\n\n' + table(),
        table(
            [f'"{name.upper()}"' for name in HEADER], [[f'"{c}"' for c in r] for r in ROWS], ", "
        ),
        table(HEADER[::-1], [row[::-1] for row in ROWS]),
        table([*HEADER, "remark"], [[*row, '12" tall'] for row in ROWS]),
        table([*HEADER, "remark"], [[*row, '"two\nlines, quoted"'] for row in ROWS]),
        table([*HEADER, "remark"]),
        table().replace(",007,", ',="007",'),
        table(["Auftragsnr.", "Artikel-Nr", "Menge (Stk)", "Zeitstempel"]),
        table(["Bestellung", "Materialnummer", "Stück", "Bestelldatum"]),
        table(["Order #", "Item Code", "Qty Ordered", "created_at"]),
        table(["amazon-order-id", "sku", "quantity-purchased", "purchase-date"]),
        table(["Auftr.-Nr.", "Artikel", "Positionsmenge", "Datum"]),
        table([*HEADER[:3], "Order Date", "Pick Time"], [[*r, "2025-01-01 09:00"] for r in ROWS]),
        table(["InvoiceNo", "StockCode", "Quantity", "InvoiceDate"]),
        table([*HEADER[:3], "Datum", "Uhrzeit"], [[*r[:3], *r[3].split()] for r in ROWS]),
        table([*HEADER[:3], "Order Date", "Pick Time"], [[*row, "125"] for row in ROWS]),
        table(
            [*HEADER[:3], "date", "time"],
            [[*r[:3], *re.sub("[-:]", "", r[3]).split()] for r in ROWS],
        ),
    ],
    ids=lambda text: "",
)
def test_any_usual_layout(write, text):
    assert essence(write(text)) == EXPECTED


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%dT%H:%M:%S",
        "%Y-%m-%d %H:%M:%S.000",
        "%Y/%m/%d %H:%M:%S",
        "%d.%m.%Y %H:%M:%S",
        "%d.%m.%y, %H:%M:%S Uhr",
        "%d/%m/%Y %H:%M:%S",
        "%m/%d/%Y %I:%M:%S %p",
        "%m-%d-%y %H:%M:%S",
        "%d %b %Y %H:%M:%S",
        "%d-%b-%y %H:%M:%S",
        "%d%b%Y %H:%M:%S",
        "%A, %B %d, %Y %I:%M:%S%p",
        "%d. %B %Y %H:%M:%S",
        "%d.%m.%Y %H.%M.%S",
        "%d-%b-%y %I.%M.%S.000000 %p",
        "%Y-%m-%d-%H.%M.%S.000000",
        "%b %d %Y  %I:%M:%S:000%p",
        "%d%b%Y:%H:%M:%S",
        "%a %b %d %H:%M:%S %Y",
        "%B %d, %Y at %I:%M:%S %p",
        "%d%m%Y %H:%M:%S",
        "%Y%m%d%H%M%S",
        "%Y%m%dT%H%M%S",
        lambda at: f"{(at - datetime(1899, 12, 30)).total_seconds() / 86400:.7f}",
        lambda at: f"{(at - datetime(1970, 1, 1)).total_seconds():.0f}",
        lambda at: f"{(at - datetime(1970, 1, 1)).total_seconds() * 1000:.0f}",
    ],
)
def test_any_usual_spelling_of_time(write, spelling):
    spell = spelling if callable(spelling) else lambda at: at.strftime(spelling)
    rows = [[*row[:3], spell(datetime.fromisoformat(row[3]))] for row in ROWS]
    assert essence(write(table(rows=rows, separator=";"))) == EXPECTED


def times_file(write, *times):
    return write(table(["sku", "time"], [["a", at] for at in times], ";"))


def test_german_month_names(write):
    found = rackwise.profile(times_file(write, "5. März 2024 08:00", "Di, 24. Dez. 2024 09:00"))
    assert (found.first, found.last) == ("2024-03-05T08:00:00", "2024-12-24T09:00:00")


def test_one_date_anywhere_settles_the_order_of_day_and_month(write):
    path = times_file(write, *["01/02/2024 08:00"] * 30_000, "01/13/2024 08:00")
    assert rackwise.profile(path).first == "2024-01-02T08:00:00"


def test_dates_that_cannot_be_settled_name_the_option(write):
    path = times_file(write, "01/02/2024 08:00", "03/02/2024 08:00")
    assert "row 2" in refusal(path)
    assert "--date-order day-first" in refusal(path)
    assert rackwise.profile(path, date_order="day-first").last == "2024-02-03T08:00:00"
    assert rackwise.profile(path, date_order="month-first").last == "2024-03-02T08:00:00"


def test_dates_that_contradict_each_other_or_the_option_are_refused(write):
    path = times_file(write, "13/02/2024 08:00", "02/14/2024 08:00")
    assert re.search("row 2 has the day first.*row 3 has the month first", refusal(path))
    assert "row 3" in refusal(path, date_order="day-first")


def test_dotted_dates_are_day_first_and_the_output_says_so(write):
    found = rackwise.profile(times_file(write, "01.02.2024 08:00"))
    assert found.first == "2024-02-01T08:00:00"
    assert "read day first" in found.warnings[0]


def test_a_short_year_is_last_unless_told_otherwise(write):
    path = times_file(write, "24-01-31 08:00")
    assert "--date-order year-first" in rackwise.profile(path).warnings[0]
    assert rackwise.profile(path, date_order="year-first").first == "2024-01-31T08:00:00"


def test_offsets_keep_the_files_clock_and_the_true_gaps(write):
    found = rackwise.profile(times_file(write, "2024-03-31T03:10+02:00", "2024-03-31T01:50+0100"))
    assert (found.first, found.last) == ("2024-03-31T01:50:00+01:00", "2024-03-31T02:10:00+01:00")
    assert "UTC offset" in found.warnings[0]


def test_dates_without_times_are_spread_over_a_shift(write):
    rows = [[str(n // 2), "a", "2024-01-31"] for n in range(16)] + [["x", "a", "2024-02-01"]]
    path = write(table(["order", "sku", "date"], rows))
    found = rackwise.profile(path, shift_start="06:00", shift_hours=4)
    assert (found.first, found.last) == ("2024-01-31", "2024-02-01")
    assert {row["hour"][5:13]: row["lines"] for row in found.peak_hours} == {
        **{f"01-31T0{hour}": 4 for hour in (6, 7, 8, 9)},
        "02-01T06": 1,
    }
    assert "spread evenly over a shift of 4 hours from 06:00" in found.warnings[0]


def test_times_without_dates_are_one_day(write):
    found = rackwise.profile(times_file(write, "8:15", "5:30 pm"))
    assert (found.first[11:], found.last[11:]) == ("08:15:00", "17:30:00")
    assert "read as one day" in found.warnings[0]


def test_without_an_order_column_each_line_is_an_order(write):
    found = rackwise.profile(times_file(write, "2024-01-31 08:00", "2024-01-31 08:00"))
    assert (found.lines, found.orders, found.warnings) == (2, 2, ())


def test_skus_that_differ_by_case_stay_apart(write):
    assert rackwise.profile(write(table().replace(",7,", ",größe,"))).skus == 3


@pytest.mark.parametrize(
    "extra",
    [
        "Total,,6.5,",
        ",Summe,6.5,",
        "End of report",
        ",".join(HEADER),
        "---,---,---,---",
        "A9,Gesamt,5,2024-02-01",
    ],
)
def test_a_row_that_is_no_order_line_is_skipped_aloud(write, extra):
    found = rackwise.profile(write(table() + extra))
    assert (found.lines, found.skipped) == (4, 2)
    assert found.warnings[0].endswith("row 7")


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("A5,x,many,2024-02-01 12:00", 'the quantity "many" is not a number'),
        ("A5,x,1,soon", '"soon" is not a date'),
        ("A5,x,1,2024-02-30 12:00", "is not a date"),
        ("A5,x,1,2024-02-01 25:00", "is not a date"),
        ("A5,x,1,9999-12-31", "is not a date"),
        ("A5,x,1,5,2024-02-01 12:00", "there are 5 fields"),
        ('A5,"x,1,2024-02-01 12:00', "quotation mark"),
    ],
)
def test_a_faulty_row_is_named_by_its_line_in_the_file(write, row, message):
    text = "Title\n\n" + table(rows=[ROWS[0], [""], [row], *ROWS[1:]])
    assert re.search(f"row 6: .*{message}", refusal(write(text)))


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (table(["order", "sku", "Wieviel", "time"]), "No quantity column was recognised"),
        (table().replace(",7,", ",NULL,"), "may stand for a missing SKU"),
        (table().replace(",7,", ",4.00638E+12,"), "rounded by a spreadsheet"),
        (table().replace(" 12:00:00", ""), "1 rows have a date but no time"),
        (table().replace("2024-02-01 12", "2042-02-01 12"), "mistyped date"),
        ("sku,time\na,24-Jan-15 08:00", "last number was read as the year"),
        (
            "sku,time\n" + "a,2024-01-30T23:00Z\na,2024-01-31T23:00Z\n" * 20,
            "40 lines fall at 23:00",
        ),
        ("sku,Bestelldatum,Kommissionierzeit\na,31.01.2024,09:00", 'not "Kommissionierzeit"'),
        ("sku,date,time\na,2024-01-31,1500\na,2024-01-31,81500", "read as HHMMSS"),
    ],
    ids=lambda text: "",
)
def test_a_doubtful_reading_gets_a_warning(write, text, warning):
    assert warning in " ".join(rackwise.profile(write(text)).warnings)


def test_a_time_that_may_be_decimal_hours_is_refused(write):
    assert "row 2" in refusal(write("sku;Datum;Zeit\na;31.01.2024;8.25"))


def test_columns_can_be_named(write):
    path = write(table(["Kunde", "Ware", "Wieviel", "Wann"]))
    assert "--column sku=NAME. Its columns are: Kunde, Ware" in refusal(path)
    assert "--column time=NAME" in refusal(path, columns={"sku": "Ware"})
    assert "Did you mean Ware?" in refusal(path, columns={"sku": "Waren"})
    columns = {"order": "Kunde", "sku": "ware", "quantity": "Wieviel", "time": "Wann"}
    assert essence(path, columns=columns) == EXPECTED


def test_a_choice_between_columns_is_made_aloud(write):
    path = write(table(["Artikel", *HEADER], [["Becher", *row] for row in ROWS]))
    assert essence(path) == EXPECTED
    assert '"sku" was taken as the sku column, not "Artikel"' in rackwise.profile(path).warnings[0]
    assert "two columns" in refusal(write(table(["sku", *HEADER], [["x", *row] for row in ROWS])))


def test_a_guessed_code_page_is_named_and_can_be_corrected(write):
    path = write(table().replace("Größe", "Łyżka"), encoding="cp1250")
    assert "read as cp1252" in rackwise.profile(path).warnings[0]
    assert "Łyżka" in essence(path, encoding="cp1250")[-1]
    assert "--encoding" in refusal(path, encoding="utf-8")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"\n\n", "no sku column"),
        (b"sku,time\n", "nothing is below the header"),
        (b"sku,time,qty\na,2024-01-31,0", "every row was skipped"),
        (bytes(range(256)) * 9, "is not a table"),
        (b"PK\x03\x04 cut off", "cannot be opened as a workbook"),
        (b"PAR1 cut off here", "cannot be read as Parquet"),
    ],
    ids=range(7),
)
def test_a_file_without_lines_says_why(write, content, message):
    assert message in refusal(write(content))


def test_the_limits_are_named(write, tmp_path):
    assert "limit is 20 million" in refusal(write(b"sku,time" + b"\n" * 20_100_000))
    with write(b"sku,time").open("ab") as file:
        file.truncate(2_000_000_001)
    assert "2 GB" in refusal(tmp_path / "orders.csv")


def workbook(path, sheets):
    formats = {datetime: "yyyy-mm-dd hh:mm", date: "dd.mm.yyyy", time: "hh:mm:ss"}
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for r, row in enumerate(rows, 2):
                for c, cell in enumerate(row, 1):
                    style = {"num_format": formats.get(type(cell), "General")}
                    sheet.write(r, c, cell, book.add_format(style))
    return path


TYPED = [[o, 7 if s == "7" else s, float(q), datetime.fromisoformat(at)] for o, s, q, at in ROWS]


def test_workbook_with_date_cells_a_title_and_other_sheets(tmp_path):
    sheets = {"Notes": [["Read me"]], "Empty": [], "Lines": [["January"], [], HEADER, *TYPED]}
    assert essence(workbook(tmp_path / "orders.xlsx", sheets)) == EXPECTED


def test_workbook_with_date_and_time_cells_apart(tmp_path):
    rows = [[*HEADER[:3], "Datum", "Zeit"], *([*r[:3], r[3].date(), r[3].time()] for r in TYPED)]
    assert essence(workbook(tmp_path / "orders.xlsx", {"Lines": rows})) == EXPECTED


def test_workbook_with_lines_on_two_sheets_needs_a_choice(tmp_path):
    sheets = {"Jan": [HEADER, *TYPED], "Feb": [HEADER, ["A9", "x", 1, "soon"]]}
    path = workbook(tmp_path / "orders.xlsx", sheets)
    assert "Jan, Feb. Choose one with --sheet" in refusal(path)
    assert essence(path, sheet="Jan") == EXPECTED
    assert 'sheet "Feb", row 4' in refusal(path, sheet="Feb")
    assert "Its sheets are: Jan, Feb" in refusal(path, sheet="Mar")


def test_an_archive_is_unpacked_and_not_taken_for_a_workbook(tmp_path):
    with zipfile.ZipFile(tmp_path / "orders.zip", "w") as archive:
        archive.writestr("orders.csv", table())
    assert essence(tmp_path / "orders.zip") == EXPECTED


def test_parquet_with_typed_columns(tmp_path):
    rows = [[row[0], row[1], *typed[2:]] for row, typed in zip(ROWS, TYPED, strict=True)]
    frame = pl.DataFrame(rows, schema=HEADER, orient="row")
    frame.with_columns(pl.col("sku").cast(pl.Categorical)).write_parquet(tmp_path / "[a].parquet")
    assert essence(tmp_path / "[a].parquet") == EXPECTED
    zoned = frame.with_columns(pl.col("time").dt.replace_time_zone("Europe/Berlin"), sku=7.0)
    zoned.write_parquet(tmp_path / "b.parquet")
    found = essence(tmp_path / "b.parquet")
    assert (found[3], found[5]) == ("2024-01-31T08:15:00+01:00", {"7": 4})
