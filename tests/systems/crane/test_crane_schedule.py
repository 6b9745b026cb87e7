import json
from itertools import permutations
from random import Random

import pytest
from audits import crane_audit, trace_audit
from hypothesis import given, settings
from hypothesis import strategies as st

import rackwise
from rackwise.systems.crane.building import DECISIONS


def small(**changes):
    return (
        rackwise.example("crane")
        .replace({"rack": {"aisles": 1, "tiers": 3, "columns": 4}})
        .replace(changes)
    )


def slots_of(rack):
    return [
        f"A{aisle + 1}.T{tier + 1}.C{column + 1}.{side}{rack.depth}"
        for aisle in range(rack.aisles)
        for tier in range(rack.tiers)
        for column in range(rack.columns)
        for side in "LR"
    ]


@pytest.mark.slow
@settings(max_examples=80)
@given(st.integers(0, 10**9))
def test_every_task_gets_its_sku_and_slot_and_no_plan_beats_the_bound(tmp_path_factory, seed):
    draw, trace = Random(seed), tmp_path_factory.getbasetemp() / "trace.csv"
    control = {decision.key: draw.choice(decision.rules).name for decision in DECISIONS}
    control |= {"weights": [0.5, 0, 1, 1], "frozen": draw.choice([1, 3, 10])}
    control |= {"dwell": draw.choice(["io-point", "in-place", "mid-rack"])}
    scenario = small(rack={"aisles": draw.choice([1, 2])}, control=control)
    slots = draw.sample(slots_of(scenario.rack), 16)
    stock = {slot: draw.choice("abc") for slot in slots[:8]}
    named, coming = slots[0], [draw.choice("abcd") for _ in range(draw.randrange(6))]
    tasks = [{"kind": "retrieval", "slot": named}, {"kind": "storage", "slot": named, "sku": "e"}]
    tasks += [
        {"kind": "storage", "sku": s, "slot": draw.choice([None, slots.pop()])} for s in coming
    ]
    wanted = draw.sample([*list(stock.values())[1:], *coming], draw.randrange(8))
    tasks += [{"kind": "retrieval", "sku": sku} for sku in wanted]
    pace = draw.choice([0, 300])
    for task in tasks[2:]:
        task["release"] = draw.uniform(0, pace)
    table = [{"slot": slot, "sku": sku} for slot, sku in stock.items()]
    plan = rackwise.schedule(scenario, tasks, stock=table, trace=trace)
    rows = trace_audit.read_trace(trace)
    crane_audit.audit(rows, plan.scenario.to_dict())
    at_slots = [row for row in rows if row.spot == "slot" and row.task]
    assert len(at_slots) == len(tasks)
    for row in at_slots:
        task, told = tasks[int(row.task) - 1], plan.tasks[int(row.task) - 1]
        assert row.place == told["slot"] == (task.get("slot") or row.place)
        assert told["start"] >= task.get("release", 0) - 1e-6
        if task["kind"] == "storage":
            stock[row.place] = task["sku"]
        else:
            assert task.get("sku") in (stock.pop(row.place), None)
    makespan = plan.metrics["makespan"].value
    assert plan.metrics["lower_bound"].value <= makespan == pytest.approx(max(r.end for r in rows))


@pytest.mark.slow
@settings(max_examples=120)
@given(st.integers(0, 10**9))
def test_deep_lanes_give_each_task_its_load_and_no_plan_beats_the_bound(tmp_path_factory, seed):
    draw, trace = Random(seed), tmp_path_factory.getbasetemp() / "trace.csv"
    control = {decision.key: draw.choice(decision.rules).name for decision in DECISIONS}
    depth = draw.choice([1, 2, 3, 6])
    scenario = small(
        rack={"depth": depth, "lane_speed": draw.choice([None, None, 0.3])},
        cranes={"loads": draw.randint(1, 4), "extra_load_time": draw.choice([None, 1])},
        control=control | {"weights": [0.5, 0, 1, 1]},
    )
    lanes = [slot[:-1] for slot in draw.sample(slots_of(scenario.rack), 12)]
    slots = [f"{lane}{at + 1}" for lane in lanes[:9] for at in range(depth)]
    stock = {slot: draw.choice("abc") for slot in draw.sample(slots, max(5, 2 * len(slots) // 3))}
    named = draw.sample(list(stock), 3)
    tasks = [{"kind": "retrieval", "slot": slot} for slot in named]
    tasks += [{"kind": "retrieval", "sku": s} for at, s in stock.items() if at not in named][:6]
    tasks += [{"kind": "storage", "sku": draw.choice("ad")} for _ in range(draw.randrange(5))]
    draw.shuffle(tasks)
    tasks += [
        {"kind": "storage", "sku": "e", "slot": f"{lanes[9]}{depth - at}"} for at in range(depth)
    ]
    table = [{"slot": slot, "sku": sku} for slot, sku in stock.items()]
    plan = rackwise.schedule(scenario, tasks, stock=table, trace=trace)
    rows = trace_audit.read_trace(trace)
    crane_audit.audit(rows, plan.scenario.to_dict())
    held, carried, done = {slot: (slot, sku) for slot, sku in stock.items()}, {}, 0
    for row in (row for row in rows if row.action in ("load", "unload")):
        task = tasks[int(row.task) - 1]
        if row.action == "load":
            carried[row.task] = held.pop(row.place) if row.spot == "slot" else ("", task["sku"])
        elif row.spot == "slot":
            held[row.place] = carried.pop(row.task)
            assert task["kind"] == "retrieval" or task.get("slot") in (row.place, None)
            done += task["kind"] == "storage"
        else:
            assert (task.get("slot") or task["sku"]) in carried.pop(row.task)
            done += 1
    assert done == len(tasks)
    assert plan.metrics["lower_bound"].value <= plan.metrics["makespan"].value + 1e-6


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["s,a,T1.C1.L1", "s,b,T1.C1.L2"], "row 3: A1.T1.C1.L2 cannot be reached, since .*L1 is"),
        (["r,,T1.C1.L4"], "the rack is 3 deep"),
        (
            ["stock,a,T1.C1.L3", "stock,b,T1.C1.L2", "s,c,T1.C1.R3", "r,a,"],
            "no lane has room for the load in A1.T1.C1.L2",
        ),
    ],
)
def test_a_fault_in_a_deep_lane_is_named(write, rows, message):
    scenario = small(rack={"tiers": 1, "columns": 1, "depth": 3})
    with pytest.raises(rackwise.InputError, match=message):
        rackwise.schedule(scenario, write("\n".join(["kind,sku,slot", *rows])))


@pytest.mark.parametrize("seed", range(5))
def test_one_optimal_block_is_the_best_of_all_pairings(seed):
    draw = Random(seed)
    scenario = small(control={"scheduling": "optimal-block", "frozen": 10})
    slots = draw.sample(slots_of(scenario.rack), 24)
    skus = ["a", "a", "b", "b", "c", *["other"] * 14]
    tasks = [
        {"kind": "stock", "slot": slot, "sku": s} for slot, s in zip(slots, skus, strict=False)
    ]
    tasks += [{"kind": kind, "sku": sku} for kind, sku in zip("sssrrr", "xyzabc", strict=True)]

    def point(slot):
        _, tier, column, _ = slot.split(".")
        return 1 + int(column[1:]), 0, 2 * (int(tier[1:]) - 1)

    def cycle(store, fetch):
        stops = [(0, 0, 0), point(store), point(fetch)]
        cranes = scenario.to_dict()["cranes"]
        return 4 * 9 + sum(crane_audit.move_time(stops[i - 1], stops[i], cranes) for i in range(3))

    best = min(
        sum(map(cycle, stores, (a, b, slots[4])))
        for stores in permutations(slots[19:], 3)
        for a in slots[:2]
        for b in slots[2:4]
    )
    assert rackwise.schedule(scenario, tasks).metrics["makespan"].value == pytest.approx(best)


def test_weighted_finds_its_weights_on_the_list_and_is_no_worse_than_its_starts():
    draw, scenario = Random(1), small(rack={"columns": 30})
    stock = [
        {"slot": slot, "sku": draw.randrange(9)}
        for slot in draw.sample(slots_of(scenario.rack), 140)
    ]
    tasks = [{"kind": kind, "sku": draw.randrange(9)} for kind in "sr" * 20]

    def makespan(rule):
        plan = rackwise.schedule(scenario.replace({"control.scheduling": rule}), tasks, stock=stock)
        assert (plan.scenario.control.weights is None) == (rule != "weighted")
        return plan.metrics["makespan"].value

    assert makespan("weighted") <= min(map(makespan, ["shortest-leg", "total-travel"]))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["r,a,"], 'row 2: no load of the SKU "a" is left'),
        (["r,,", "s,a,"], "row 2: a retrieval needs a SKU or a slot"),
        (["stock,a,T1.C1", "s,b,T1.C1"], "row 3: A1.T1.C1.L1 is full by then"),
        (["r,,T1.C1", "r,,T1.C1"], "row 3: A1.T1.C1.L1 is empty by then"),
        (["stock,a,T1.C1", "r,b,T1.C1"], 'row 3: .* holds the SKU "a"'),
        (["stock,a,T1.C1", "stock,b,T1.C1", "s,a,"], "row 3: each load in stock needs a slot"),
        (["stock,a,T1.C1.L", "r,a,T1.C1.R"], "row 3: A1.T1.C1.R1 is empty by then"),
        (["r,,T1.C1.L2"], "the rack is single deep"),
        (["s,a,"] * 25, "row 26: no slot ever opens for it in A1"),
    ],
)
def test_a_fault_is_named_with_its_row(write, rows, message):
    with pytest.raises(rackwise.InputError, match=message):
        rackwise.schedule(small(), write("\n".join(["kind,sku,slot", *rows])))


@pytest.mark.slow
def test_the_command_takes_the_stock_from_a_file_of_its_own(command, write):
    site = write(small().to_toml(), "site.toml")
    stock = write("Lagerplatz;Artikel;Menge\nT1.C2.L;007;5\nT3.C4.R;7;1", "stock.csv", "utf-16")
    tasks = write("kind,item\nretrieval,7", "tasks.csv")
    plan = json.loads(command("schedule", site, tasks, "--stock", stock, "--json").stdout)
    assert plan["tasks"][0]["slot"] == "A1.T3.C4.R1"


def test_a_stock_file_may_list_slots_alone_and_accents_match_however_they_are_composed(write):
    tasks = [{"kind": "storage", "sku": "Mu\u0308sli"}, {"kind": "retrieval", "sku": "M\u00fcsli"}]
    plan = rackwise.schedule(small(), tasks, stock=write("slot\nT1.C1.L\nT1.C1.R"))
    assert [task["slot"] for task in plan.tasks] == ["A1.T2.C1.L1"] * 2


def test_tasks_without_an_aisle_are_shared_out_and_the_bound_allows_for_any_sharing():
    stock = [{"slot": "A1.T3.C4.L", "sku": "x"}, {"slot": "A2.T1.C1.L", "sku": "x"}]
    scenario = small(rack={"aisles": 3})
    plan = rackwise.schedule(scenario, [{"kind": "r", "sku": "x"}], stock=stock)
    assert (plan.tasks[0]["slot"], plan.metrics["gap"].value) == ("A2.T1.C1.L1", 0)
    plan = rackwise.schedule(scenario, [{"kind": "s", "sku": "y"}] * 6, stock=stock)
    assert sorted(task["slot"][:2] for task in plan.tasks) == ["A1", "A1", "A2", "A2", "A3", "A3"]


def test_an_export_of_all_slots_has_empty_ones(write):
    stock = write("slot,pallet,qty\nT1.C1.L,,\nT1.C1.R,a,0\nT2.C2.L,a,4")
    tasks = [{"kind": "r", "sku": "a"}]
    plan = rackwise.schedule(small(), tasks, stock=stock, columns={"stock.sku": "pallet"})
    assert plan.tasks[0]["slot"] == "A1.T2.C2.L1"
    assert "empty slots: 2" in plan.warnings[0]
