"""Random files, saved in random ways, must give what they hold."""

import csv
import io
from collections import Counter
from datetime import UTC, datetime, timedelta, timezone
from unittest import mock

import pytest
import xlsxwriter
from audits.designs import task_sets
from hypothesis import given, settings
from hypothesis import strategies as st

import rackwise
from rackwise.orders import delimited
from rackwise.orders.headers import Roles
from rackwise.orders.names import ORDER_COLUMNS, ORDER_HINTS
from rackwise.orders.tables import read_table

SAVINGS = st.fixed_dictionaries(
    {
        "encoding": st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
        "end": st.sampled_from(["\n", "\r\n", "\r"]),
        "separator": st.sampled_from([",", ";", "\t", "|", "xlsx"]),
        "quoting": st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        "case": st.sampled_from([str.lower, str.upper, str.title]),
        "title": st.sampled_from([[], [["Export for Müller"], []]]),
    }
)
SKUS = st.from_regex(r'[0A-Cx][0-9a-c ,;"äß]{0,5}[0-9z]', fullmatch=True)
START = datetime(2024, 10, 26, 22)  # four hours before clocks go back in central Europe
LINES = st.lists(
    st.tuples(st.integers(1, 9), SKUS, st.integers(1, 40_000)), min_size=2, max_size=30
)


def with_offset(moment):
    offset = timezone(timedelta(hours=2 if moment < datetime(2024, 10, 27, 1) else 1))
    return moment.replace(tzinfo=UTC).astimezone(offset).isoformat()


SPELLINGS = st.sampled_from(
    [
        datetime.isoformat,
        with_offset,
        lambda moment: moment,  # a date cell in a workbook
        lambda moment: moment.strftime("%d.%m.%Y %H:%M:%S"),
        lambda moment: moment.strftime("%m/%d/%Y %I:%M:%S %p"),
    ]
)


def saved(folder, header, rows, how):
    rows = [*how["title"], list(map(how["case"], header)), *rows]
    path = folder / "table"
    if how["separator"] == "xlsx":
        with xlsxwriter.Workbook(path, {"default_date_format": "dd.mm.yy hh:mm"}) as book:
            book.add_worksheet("Notes").write(0, 0, "Nothing here")
            sheet = book.add_worksheet("Data")
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
        return path
    if how["separator"] == ";":
        rows = [[str(c).replace(".", ",") if isinstance(c, float) else c for c in r] for r in rows]
    text = io.StringIO()
    options = {"delimiter": how["separator"], "lineterminator": how["end"]}
    csv.writer(text, quoting=how["quoting"], **options).writerows(rows)
    path.write_bytes(text.getvalue().encode(how["encoding"]))
    return path


@pytest.mark.slow
@settings(max_examples=100)
@given(lines=LINES, spelling=SPELLINGS, how=SAVINGS)
def test_an_order_file(tmp_path_factory, lines, spelling, how):
    rows = [[order, sku, 1.5, spelling(START + timedelta(seconds=at))] for order, sku, at in lines]
    header = ["order", "sku", "quantity", "time"]
    found = rackwise.profile(saved(tmp_path_factory.mktemp("orders"), header, rows, how))
    orders, skus, seconds = zip(*lines, strict=True)
    assert dict(found.to_frame().select("sku", "lines").rows()) == Counter(skus)
    assert found.orders == len(set(orders))
    span = datetime.fromisoformat(found.last) - datetime.fromisoformat(found.first)
    assert span.total_seconds() == max(seconds) - min(seconds)


ODD_ROWS = ["", ",,", '1,6" pipe,08:00', '2, "a,b",08:01', '3,"two\nlines",08:02', "4,x^,08:03,"]


@settings(max_examples=60)
@given(
    rows=st.lists(st.sampled_from([*ODD_ROWS, *['x^,"a ""b""",08:04', "5,c,08:05"] * 4])),
    stretch=st.integers(1, 60),
)
def test_rows_and_their_numbers_do_not_depend_on_where_a_stretch_ends(
    tmp_path_factory, rows, stretch
):
    path, text = tmp_path_factory.mktemp("odd") / "table", "\n".join(["order,sku,time", *rows])
    path.write_text(text)
    reader, expected, line = csv.reader(io.StringIO(text), skipinitialspace=True), [], 1
    for row in reader:
        expected += [(line, *row[:3])] * any(row)
        line = reader.line_num + 1
    with mock.patch.object(delimited, "_STRETCH", stretch):
        found = read_table(path, Roles(ORDER_COLUMNS, [["sku"]], {}, ORDER_HINTS), None, None)
    assert found.frame.select("row", "order", "sku", "time").rows() == expected[1:]


TASKS = st.lists(
    st.tuples(st.sampled_from(["storage", "retrieval"]), st.integers(1, 40), st.integers(0, 999)),
    min_size=1,
    max_size=6,
    unique_by=lambda task: task[1],
)


@settings(max_examples=60)
@given(tasks=TASKS, how=SAVINGS)
def test_a_task_list(tmp_path_factory, tasks, how):
    rows = [
        [how["case"](kind), how["case"](f"T2.C{at}.L1"), halves / 2] for kind, at, halves in tasks
    ]
    path = saved(tmp_path_factory.mktemp("tasks"), ["kind", "slot", "release"], rows, how)
    found = rackwise.schedule(task_sets.whole_aisle(4, 4), path).tasks
    assert [(task["kind"], task["slot"], task["release"]) for task in found] == [
        (kind, f"A1.T2.C{at}.L1", halves / 2) for kind, at, halves in tasks
    ]


@settings(max_examples=40)
@given(aisles=st.integers(1, 4), columns=st.integers(1, 9), tiers=st.integers(1, 9), how=SAVINGS)
def test_a_scenario_and_its_map(tmp_path_factory, aisles, columns, tiers, how):
    folder = tmp_path_factory.mktemp("site")
    rows = [">>>L", ".  .", "." * (3 * aisles + 1), *["S.S" * aisles] * columns]
    keys = ["# Größe", 'system = "roaming"', "[rack]", f"tiers = {tiers}", 'layout = "tier.txt"']
    for name, lines in (("tier.txt", map(how["case"], rows)), ("site.toml", keys)):
        (folder / name).write_bytes(how["end"].join(lines).encode(how["encoding"]))
    scenario = rackwise.load(folder / "site.toml", {"cost.per_slot": 1})
    assert rackwise.estimate(scenario).metrics["investment"].value == 2 * aisles * columns * tiers
