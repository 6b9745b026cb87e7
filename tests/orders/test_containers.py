"""The same three lines in every kind of file, and the faults that are peculiar to each kind."""

import base64
import bz2
import gzip
import io
import json
import lzma
import os
import re
import shutil
import subprocess
import sys
import uuid
import zipfile
from datetime import datetime, timedelta
from decimal import Decimal
from pathlib import Path
from unittest import mock

import polars as pl
import pytest
import xlsxwriter
from audits.designs import task_sets

import rackwise
from rackwise.orders.formats import archives

HEADER = ["order", "sku", "time"]
ROWS = [
    ["1", "a&b", "2024-03-14 09:05"],
    ["1", "c", "2024-03-14 09:05"],
    ["2", "c", "2024-03-14 10:00"],
]
CSV = "\n".join(map(",".join, [HEADER, *ROWS])).encode()
RECORDS = [dict(zip(HEADER, row, strict=True)) for row in ROWS]
ORDERS = [
    {
        "order_number": order,
        "created_at": time,
        "customer": {"created_at": "2020-01-01 00:01", "deleted": True},
        "tax_lines": [{"rate": 1}, {"rate": 2}],
        "line_items": [{"sku": sku, "tax_lines": [{"rate": 1}, {"rate": 2}]} for sku in skus],
    }
    for order, time, skus in ((1, ROWS[0][2], ["a&b", "c"]), (2, ROWS[2][2], ["c"]))
]
HTML = """<html><head><style>td {color: red}</style></head><table><tr><td>Report</td></tr></table>
<table><tr><th>order<th>sku<th>time
<tr><td rowspan=2>1</td><td><b>a&amp;b</b></td><td rowspan="2">2024-03-14&nbsp;09:05</td></tr>
<tr><td>c</td></tr></table>
<table><tr><th>order<th>sku<th>time<tr><td>2<td>c<td>2024-03-14 10:00</table>"""
XML_ROWS = "".join(
    "<Row>"
    + "".join(
        f'<Cell ss:Index="{at}"><Data>{c.replace("&", "&amp;")}</Data></Cell>'
        for at, c in enumerate(row, 2)
    )
    + "</Row>"
    for row in [HEADER, *ROWS]
)


def zipped(**members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def workbook(fill):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"default_date_format": "yyyy-mm-dd"}) as book:
        fill(book)
    return data.getvalue()


def sheet_of(book, rows, name=None, column=0):
    sheet = book.add_worksheet(name)
    for at, row in enumerate(rows):
        sheet.write_row(at, column, row)
    return sheet


def edited(book, part, pattern, replacement):
    with zipfile.ZipFile(io.BytesIO(book)) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    return zipped(**parts | {part: re.sub(pattern, replacement, parts[part])})


def merged(book):
    """No order column is there to inherit by, so only the merged ranges can give the dates."""
    sheet = sheet_of(book, [["Nr", *HEADER[1:]], *ROWS], column=2)
    sheet.merge_range("C2:C3", "1")
    sheet.merge_range("E2:E3", ROWS[0][2])


PLAIN_BOOK = workbook(lambda book: sheet_of(book, [HEADER, *ROWS]))
FILES = {
    "zip": zipped(**{"x/orders.csv": CSV, "__MACOSX/x/._orders.csv": b"\0\5", "notes.pdf": "x"}),
    "zipped workbook": zipped(**{"orders.xlsx": PLAIN_BOOK}),
    "gzip": gzip.compress(CSV),
    "bzip2": bz2.compress(CSV),
    "xz": lzma.compress(CSV),
    "json": json.dumps(RECORDS, indent=1),
    "json in utf-16": json.dumps(RECORDS).encode("utf-16"),
    "json lines": "\n".join(map(json.dumps, RECORDS)),
    "packed json lines": gzip.compress("\n".join(map(json.dumps, RECORDS)).encode()),
    "odata": json.dumps({"d": {"results": RECORDS}}),
    "nested orders": json.dumps({"count": 2, "orders": ORDERS}),
    "json rows": json.dumps([HEADER, *ROWS]),
    "json split": json.dumps({"columns": HEADER, "data": ROWS}),
    "json columns": json.dumps({n: dict(enumerate(r[n] for r in RECORDS)) for n in HEADER}),
    "html": HTML,
    "mhtml": f"MIME-Version: 1.0\nContent-Type: text/html; charset=utf-8\n\n{HTML}",
    "excel 2003": f'<?xml?><Workbook><Worksheet ss:Name="A"><Table>{XML_ROWS}</Table>',
    "cells without places": edited(PLAIN_BOOK, "xl/worksheets/sheet1.xml", r' r="\w+"', ""),
}


def refusal(path, **options):
    with pytest.raises(rackwise.InputError) as caught:
        rackwise.profile(path, **options)
    return str(caught.value)


def check(found):
    assert dict(found.to_frame().select("sku", "lines").rows()) == {"a&b": 1, "c": 2}
    assert (found.orders, found.first, found.last) == (
        2,
        "2024-03-14T09:05:00",
        "2024-03-14T10:00:00",
    )


@pytest.mark.parametrize("kind", FILES)
def test_a_file_is_known_by_what_it_holds(write, kind):
    check(rackwise.profile(write(FILES[kind], "orders.xls")))


@pytest.mark.parametrize("pack", [gzip.compress, lambda data: zipped(a=zipped(b=data))])
def test_the_limit_on_size_holds_for_what_is_unpacked(write, pack):
    with mock.patch.object(archives, "MOST_BYTES", 10_000):
        assert "The limit is 2 GB" in refusal(write(pack(CSV + b"\n" * 10_000)))


def test_the_limit_on_lines_holds_for_what_is_unpacked(write):
    assert "limit is 20 million" in refusal(write(gzip.compress(CSV + b"\n" * 20_100_000, 1)))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (gzip.compress(CSV)[:-12], "cannot be unpacked"),
        (zipped(a=zipped(b=zipped(c=zipped(d=CSV)))), "packed too many times"),
        (zipped(**{"a.pdf": "x", "b.pdf": "x"}), "holds no table"),
        (b"7z\xbc\xaf'\x1c", "not zip or gzip"),
        ('{"sku": "a"}\n{"sku": }', "line 2: this is not valid JSON"),
        ("[" * 100_000, "nested too deeply"),
        ("[]", "holds no records"),
        ("<html><p>Please log in</p></html>", "without a table"),
        (edited(PLAIN_BOOK, "xl/workbook.xml", "<sheet .*?/>", ""), "has no sheet"),
        (edited(PLAIN_BOOK, "xl/sharedStrings.xml", r'Count="\d+', 'Count="9000000'), "damaged"),
        ('sku,time,note\na,2024-03-14,"x\nb,2024-03-14,y', "quotation mark"),
        ('time,sku,qty\n2024-03-14,a,1\n2024-03-14,"b,1', "quotation mark"),
    ],
    ids=range(12),
)
def test_a_faulty_container_is_refused_by_its_name(write, content, message):
    assert re.search(f"orders.csv.*{message}", refusal(write(content)))


def test_merged_cells_hold_for_all_their_rows(write):
    check(rackwise.profile(write(workbook(merged)), columns={"order": "Nr"}))
    assert rackwise.profile(write(workbook(merged))).lines == 3


def test_a_hidden_sheet_is_read_only_if_it_is_named(write):
    def fill(book):
        sheet_of(book, [["order", "Ware", "time"], *ROWS], "Now")
        sheet_of(book, [HEADER, ROWS[0]], "Old").hide()

    path = write(workbook(fill))
    assert re.search('sheet "Now": no sku column.*Hidden sheets .*: Old', refusal(path))
    found = rackwise.profile(path, columns={"sku": "Ware"})
    assert (found.lines, found.sheet) == (3, "Now")
    assert 'The sheet "Now" was read' in found.warnings[0]
    assert rackwise.profile(path, sheet="Old").lines == 1


def test_a_far_cell_is_refused_before_the_sheet_is_loaded(write):
    """The cell is near enough that a failure of this test does not exhaust the memory."""
    path = write(
        workbook(lambda book: sheet_of(book, [HEADER, *ROWS], "Far").write("CV50000", "x"))
    )
    assert 'sheet "Far" reaches to row 50,000 and column 100' in refusal(path)


@pytest.mark.parametrize("cell", ["C3", "E3"])
def test_an_error_cell_is_refused_with_its_row(write, cell):
    def fill(book):
        sheet = sheet_of(book, [[*HEADER, "qty"], *([*row, 1] for row in ROWS)], column=1)
        sheet.write_formula(cell, "=1/0", None, "#REF!")

    assert re.search("row 3: .* holds the error #REF!", refusal(write(workbook(fill))))


def test_dates_that_a_spreadsheet_half_swapped_are_named_and_can_be_mended(write):
    dates = [datetime(2024, month, 3, 9) for month in (10, 11, 12)] + ["13/03/2024 09:00"]
    path = write(
        workbook(lambda book: sheet_of(book, [["sku", "date"], *(["a", d] for d in dates)]))
    )
    assert "mix of date cells, such as 2024-10-03 in row 2, and text cells" in refusal(path)
    found = rackwise.profile(path, date_order="day-first")
    assert (found.first, found.last) == ("2024-03-10T09:00:00", "2024-03-13T09:00:00")


def parquet(tmp_path, **columns):
    pl.DataFrame(columns).write_parquet(tmp_path / "table.parquet")
    return tmp_path / "table.parquet"


def test_parquet_with_bytes_decimals_and_nested_columns(tmp_path):
    path = parquet(
        tmp_path,
        order=[uuid.UUID(int=2**127 + n).bytes for n in (1, 1, 2)],
        sku=[b"a", b"b", b"a"],
        date=pl.Series([Decimal(20240310)] * 3, dtype=pl.Decimal(38, 10)),
        tags=[[1], [], [2]],
    )
    found = rackwise.profile(path)
    assert (found.orders, found.top_skus[0]["sku"], found.first) == (2, "a", "2024-03-10")


def test_midnights_across_a_change_of_the_clocks_are_still_dates(tmp_path):
    days = pl.Series([datetime(2024, 3, 30), datetime(2024, 4, 1)] * 16)
    path = parquet(tmp_path, sku=["a"] * 32, date=days.dt.replace_time_zone("Europe/Berlin"))
    assert rackwise.profile(path).lines_per_hour["max"] == 2


def test_parquet_with_a_fixed_offset(tmp_path, capfd):
    """Polars cannot write such a zone, so it takes the place of a name of the same length."""
    in_utc = pl.Series([datetime(2024, 3, 14, 3, 35)]).dt.replace_time_zone("UTC")
    path = parquet(tmp_path, sku=["a"], time=in_utc.dt.convert_time_zone("Israel"))
    schema = pl.read_parquet_metadata(path)["ARROW:schema"].encode()
    changed = base64.b64encode(base64.b64decode(schema).replace(b"Israel", b"+05:30"))
    path.write_bytes(path.read_bytes().replace(schema, changed))
    assert rackwise.profile(path).first == "2024-03-14T09:05:00+05:30"
    assert capfd.readouterr().err == ""


def test_parquet_durations_are_seconds(tmp_path):
    lengths = [timedelta(seconds=5), timedelta(minutes=2, seconds=0.5)]
    assert (
        rackwise.profile(parquet(tmp_path, sku=["a", "b"], time=lengths)).last[11:19] == "00:02:00"
    )
    path = parquet(tmp_path, kind=["retrieval"] * 2, slot=["T1.C1.L1", "T1.C2.L1"], release=lengths)
    tasks = rackwise.schedule(task_sets.whole_aisle(4, 4), path).tasks
    assert [task["release"] for task in tasks] == [5, 120.5]


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap on memory")
def test_damaged_files_give_no_traceback_abort_or_hang(tmp_path, write):
    here = Path(__file__).parent
    shutil.copytree(here / "exports", tmp_path / "samples")
    for name, content in {**FILES, "book": PLAIN_BOOK, "merged": workbook(merged)}.items():
        write(content, f"samples/{name}")
    done = subprocess.run(
        [sys.executable, here / "fuzzing.py", tmp_path, "1", "400"],
        env=os.environ | {"POLARS_MAX_THREADS": "1", "MALLOC_ARENA_MAX": "1"},
        capture_output=True,
        text=True,
        timeout=600,  # it takes seconds, so only a hang reaches this
        check=False,
    )
    assert done.returncode == 0, done.stderr
    outcomes = json.loads(done.stdout)
    assert outcomes["failed"] == 0, done.stderr
    assert min(outcomes["read"], outcomes["refused"]) > 50
