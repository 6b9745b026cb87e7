import json
from datetime import datetime, timedelta

import polars as pl
import pytest
from audits.designs import task_sets

import rackwise

SCENARIO = task_sets.whole_aisle(4, 4)
CLEAN = """task,kind,slot,release,due,after,relocate_to
a,storage,T1.C12.L2,0,90.5,,
b,retrieval,T3.C40.R2,30,120,,T3.C42.L1
c,retrieval,T3.C7.L1,60,,a;b,
"""
EIGHT = datetime(2024, 1, 31, 8)


def summary(tasks, **options):
    return rackwise.schedule(SCENARIO, tasks, **options).tasks


@pytest.mark.parametrize(
    "text",
    [
        "\ufeff" + CLEAN.replace("\n", "\r\n"),
        "Wave 7\n\n" + CLEAN + "Total,,3\n",
        CLEAN.replace("a;b", "a b").replace(",", ";").replace("90.5", "90,5"),
        CLEAN.replace("a;b", '"a, b"')
        .replace("T3.C40.R2", "1-3-40-R-2")
        .replace("T1.C12.", "t01c12"),
        CLEAN.replace("release,", "Release (min),").replace(",30,", ",0.5,").replace(",60,", ",1,"),
        CLEAN.replace(",120,", ",2 min,").replace("T3.C42.L1", "42").replace(",,a", ",n/a,a"),
        """Auftrag;Art;Ebene;Spalte;Seite;Tiefe;Freigabe;Fällig;Vorgänger;Umlagern nach
a;Einlagerung;1;12;links;hinten;08:00;08:01:30,5;;
b;Auslagerung;3;40;rechts;2;08:00:30;08:02;;C42.L1
c;AUS;3;7;;;08:01;;a|b;""",
    ],
)
def test_a_list_is_read_however_it_was_saved(write, text):
    assert summary(write(text, "other.csv")) == summary(write(CLEAN, "clean.csv"))


def test_a_list_may_be_a_workbook_with_date_cells_a_frame_or_dicts(write, tmp_path):
    clean = summary(write(CLEAN.replace("90.5", "90")))
    frame = pl.read_csv(tmp_path / "orders.csv")
    dated = frame.with_columns(
        pl.Series(name, [s if s is None else EIGHT + timedelta(seconds=s) for s in frame[name]])
        for name in ("release", "due")
    )
    dated.write_excel(tmp_path / "tasks.xlsx")
    for tasks in (frame, frame.to_dicts(), dated, tmp_path / "tasks.xlsx"):
        assert summary(tasks) == clean
    assert rackwise.schedule(SCENARIO, dated).start == "2024-01-31T08:00:00"


def test_a_column_with_an_unusual_name_is_reported_and_can_be_named(write):
    path = write(CLEAN.replace("due", "cut-off"), "tasks.csv")
    assert "not read: cut-off" in rackwise.schedule(SCENARIO, path).warnings[0]
    assert summary(path, columns={"due": "cut-off"}) == summary(write(CLEAN))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("a,storage", "a,storag", 'row 2: "storag" is no kind of row. Did you mean storage'),
        ("T1.C12.L2", "T5.C12.L2", 'row 2: the tier "5" is not .* rack.tiers = 4'),
        ("T1.C12.L2", "T1.C0.L2", 'row 2: the column "0"'),
        ("T1.C12.L2", "T1.C12.L3", 'row 2: the depth "3"'),
        ("T1.C12.L2", "1-12-2", 'row 2: "1-12-2" is not a slot such as'),
        ("T1.C12.L2", "", "row 2: the tier is missing"),
        ("T3.C42.L1", "T2.C42.L1", "row 3: a blocker goes to another lane of its tier"),
        ("T3.C40.R2", "T3.C40.R1", "row 3: only a retrieval from a rear slot"),
        ("T3.C7.L1", "T3.C40.R2", "row 4: rows 3, 4 cannot all be done in the lane A1.T3.C40.R"),
        ("a;b", "a;x", 'row 4: it is to follow "x", but no task'),
        ("90.5,,", "90.5,c,", "waits for itself"),
        ("\nc,", "\nb,", 'row 4: the task "b" is in row 3 too'),
        (",30,", ",-30,", 'row 3: the release time "-30"'),
        (",30,", ",soon,", 'row 3: the release time "soon"'),
        (",30,", ',"1,030",', "may mark decimals or thousands"),
        (",90.5,,\nb,retrieval,T3.C40.R2,30,120", ",08:00,,\nb,r,T3.C40.R2,30,", "must both hold"),
        ("kind", "what", "no kind column was recognised"),
        ("a;b,\n", "a;b,\n" + ",shuttle,T1.C1\n" * 2, "row 6: tier 1 has a shuttle already"),
        (CLEAN[CLEAN.index("\n") :], "", "holds no storage and no retrieval"),
        pytest.param("a;b,\n", "a;b,\n" + ",s,T1.C1\n" * 20_000, "limit is 20,000", id="long"),
    ],
)
def test_a_fault_is_named_with_its_row(write, old, new, message):
    with pytest.raises(rackwise.InputError, match=message):
        summary(write(CLEAN.replace(old, new)))


def test_the_front_of_a_lane_is_emptied_first_and_filled_last(planned):
    kinds = ["retrieval", "retrieval", "storage", "storage"]
    slots = ["A1.T1.C9.L2", "A1.T1.C9.L1", "A1.T2.C9.L1", "A1.T2.C9.L2"]
    tasks = [{"kind": kind, "slot": slot} for kind, slot in zip(kinds, slots, strict=True)]
    ends = [task["end"] for task in planned(SCENARIO, tasks).tasks]
    assert ends[1] < ends[0]
    assert ends[3] < ends[2]


@pytest.mark.slow
def test_the_command_prints_saves_and_keeps_names_as_text(command, site, write, tmp_path):
    tasks = write(CLEAN.replace("\nc,", "\n=1+1,").replace("C42", "C38"), "tasks.csv")
    shown = command("schedule", site, tasks, "--out", "plan.csv")
    assert "A1.T3.C40.R1  A1.T3.C38.L1" in shown.stdout
    assert set(pl.read_csv(tmp_path / "plan.csv")["name"]) == {"a", "b", "'=1+1"}
    plan = json.loads(command("schedule", site, tasks, "--method", "exact", "--json").stdout)
    assert plan["metrics"]["makespan"]["value"] == pytest.approx(plan["steps"][-1]["end"])
    for options in (["--method", "exakt"], ["--out", tasks], ["--time-limit", "0"]):
        assert command("schedule", site, tasks, *options).returncode == 2


@pytest.mark.parametrize(
    ("header", "cells", "releases", "dues"),
    [
        ("release,DueMin", ["0,2", "0,"], [0, 0], [120, None]),
        ("release (mm:ss),due/h", ["00:10,1", "01:45,2"], [10, 105], [3600, 7200]),
        ("release,due", ["081500,0820", "081530,0810"], [0, 30], [300, -300]),
        ("release,due", ["23:50,00:10", ",23:49"], [0, 0], [1200, -60]),
    ],
)
def test_times_are_read_in_the_unit_that_the_list_means(write, header, cells, releases, dues):
    rows = [f"r,T1.C{column},{times}" for column, times in enumerate(cells, 1)]
    tasks = summary(write("\n".join([f"kind,slot,{header}", *rows])))
    assert ([t["release"] for t in tasks], [t["due"] for t in tasks]) == (releases, dues)


def test_a_duration_in_python_is_no_time_of_day_and_an_unknown_unit_is_refused():
    task = {"kind": "r", "slot": "T1.C1"}
    assert summary([task | {"release": timedelta(minutes=1)}])[0]["release"] == 60
    with pytest.raises(rackwise.InputError, match="unit of"):
        summary([task | {"due [m]": 2}])


def test_a_slot_and_its_separate_columns_complete_one_another_and_must_agree():
    task = {"kind": "r", "slot": "T3.C12.R2", "tier": 3, "column": 12}
    assert summary([task])[0]["slot"] == "A1.T3.C12.R2"
    assert summary([task | {"slot": "X-99", "side": "R"}])[0]["slot"] == "A1.T3.C12.R1"
    with pytest.raises(rackwise.InputError, match="contradicts"):
        summary([task | {"tier": 2}])


@pytest.mark.parametrize(
    "rows",
    [
        [("storage", "L2", ["1"]), ("retrieval", "L2", [])],
        [("retrieval", "L2", ["1"]), ("storage", "L2", [])],
        [("retrieval", "L2", []), ("storage", "L1", []), ("retrieval", "L1", [])],
    ],
)
def test_tasks_in_a_lane_are_put_in_an_order_that_works(planned, rows):
    tasks = [
        {"task": str(number), "kind": kind, "slot": f"A1.T3.C12.{slot}", "after": after}
        for number, (kind, slot, after) in enumerate(rows)
    ]
    plan = planned(SCENARIO, tasks)
    assert plan.tasks[0]["end"] == pytest.approx(plan.metrics["makespan"].value)


def test_a_storage_before_a_moved_blocker_need_not_wait_for_its_retrieval(planned):
    tasks = [
        {"kind": "retrieval", "slot": "A1.T1.C100.L2", "relocate_to": "A1.T1.C3.L2"},
        {"kind": "storage", "slot": "A1.T1.C3.L1"},
        {"kind": "storage", "slot": "A1.T1.C100.R1"},
    ]
    ends = [task["end"] for task in planned(SCENARIO, tasks, method="exact").tasks]
    assert ends[1] < ends[2] < ends[0]


def test_a_shuttle_leaves_a_busy_tier_for_one_that_is_overdue(planned):
    tasks = [{"kind": "retrieval", "slot": "A1.T2.C1.L1", "release": 1}]
    tasks += [
        {"kind": "retrieval", "slot": f"A1.T1.C{n + 99}.L1", "release": 9 * n} for n in range(20)
    ]
    scenario = task_sets.whole_aisle(2, 1).replace({"control.max_wait_cycles": 3})
    plan = planned(scenario, tasks)
    assert sum(task["start"] < plan.tasks[0]["start"] for task in plan.tasks) == 1 + 3
    assert "wait limit overruled" in plan.warnings[0]
