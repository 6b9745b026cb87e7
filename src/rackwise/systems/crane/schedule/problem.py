"""Stock and requests, checked against the rack and made ready for planning."""

import re
from collections import Counter, defaultdict, deque
from collections.abc import Sequence
from dataclasses import dataclass, replace

from rackwise.engine.tasks import NO_SLOT
from rackwise.orders.names import ORDER_COLUMNS
from rackwise.orders.task_list import Row, TaskList, TaskSource, read_tasks, refuse_cycle
from rackwise.support.errors import shorten
from rackwise.systems.crane.core.layout import Layout
from rackwise.systems.crane.scenario import Rack
from rackwise.systems.shared.places import COLUMNS, Place, read_aisle, read_place

_COLUMNS = {**COLUMNS, "sku": ORDER_COLUMNS["sku"]}
_KINDS = {"stock": ("stock", "inventory", "bestand")}


@dataclass
class Load:
    """A load in stock or in a task. Loads of the same `item` stand in for one another."""

    aisle: int
    place: Place | None
    item: str | int  # a SKU, or a number of its own where a task asks for this very load


def slot_of(place: Place | None, layout: Layout) -> int:
    if place is None:
        return NO_SLOT
    return layout.slot_at(place.side, place.column - 1, place.tier, place.depth)


@dataclass(frozen=True)
class Problem:
    """`tasks` and `predecessors` go by the index in the list. The `kept` slots are named by
    storages. They take no other load, and nor does any slot that could block them."""

    listed: TaskList
    tasks: Sequence[Load]
    stock: Sequence[Load]
    predecessors: Sequence[Sequence[int]]
    kept: frozenset[Place]
    has_open_aisles: bool  # the list left some to be chosen
    notes: Sequence[str]


def read_problem(
    rack: Rack, layout: Layout, source: TaskSource, stock_source: TaskSource | None
) -> Problem:
    listed = read_tasks(source, _COLUMNS, [["sku", "slot", "column"]], _KINDS)
    lists = [listed]
    if stock_source:
        lists.append(_read_stock(stock_source))
    stock: dict[Place, Load] = {}
    for table in lists:
        for row in table.others:
            load = _load(table, row, rack)
            if load.place is None or load.place in stock:
                raise table.error(row, "each load in stock needs a slot of its own.")
            stock[load.place] = load
    tasks = [_load(listed, row, rack) for row in listed.tasks]
    in_order = listed.in_order()
    before = [list(row.after) for row in listed.tasks]
    has_open_aisles = any(load.aisle < 0 for load in tasks)
    _follow_slots(listed, in_order, tasks, stock, before)
    if rack.stack > 1:
        _follow_lanes(listed, in_order, tasks, stock, before)
    _follow_skus(listed, in_order, tasks, list(stock.values()), before, rack, layout)
    refuse_cycle(listed, before)
    storages = [
        load for load, row in zip(tasks, listed.tasks, strict=True) if row.kind == "storage"
    ]
    kept = frozenset(load.place for load in storages if load.place)
    notes = [note for table in lists for note in table.notes]
    if not any(table.others for table in lists) and not all(load.place for load in storages):
        notes.append("No stock is given, so the storages find the rack empty. See --stock.")
    return Problem(listed, tasks, list(stock.values()), before, kept, has_open_aisles, notes)


def _read_stock(source: TaskSource) -> TaskList:
    """An export of all slots lists the empty ones too."""
    columns = {**_COLUMNS, "quantity": ORDER_COLUMNS["quantity"]}
    table = read_tasks(source, columns, [["slot", "column"]], _KINDS, "stock")
    full = [
        row
        for row in table.others
        if row.cells.get("sku") != ""
        and not re.fullmatch(r"0+([.,]0*)?", row.cells.get("quantity", ""))
    ]
    empty = len(table.others) - len(full)
    note = f"{table.source}: rows without a SKU or with a quantity of 0 are empty slots: {empty:,}."
    return replace(table, others=full, notes=[*table.notes, note] if empty else table.notes)


def _load(table: TaskList, row: Row, rack: Rack) -> Load:
    """The aisle is -1 where it is open."""
    cells = row.cells
    try:
        has_slot = any(cells.get(role) for role in ("slot", "tier", "column"))
        place = read_place(cells, rack, is_slot=True) if has_slot else None
        aisle = place.aisle if place else read_aisle(cells, rack) if cells.get("aisle") else -1
    except ValueError as error:
        raise table.error(row, str(error)) from None
    if row.kind == "retrieval" and not (place or cells.get("sku")):
        raise table.error(row, "a retrieval needs a SKU or a slot.")
    return Load(aisle, place, cells.get("sku", ""))


def _follow_slots(
    listed: TaskList,
    in_order: Sequence[int],
    tasks: Sequence[Load],
    stock: dict[Place, Load],
    before: list[list[int]],
) -> None:
    """The tasks that name a slot fill and empty it in turn.

    If no stock is given at all, a slot holds what its first task needs.
    """
    latest: dict[Place, int] = {}
    is_inferred = not stock
    for task in in_order:
        row, load = listed.tasks[task], tasks[task]
        if not (place := load.place):
            continue
        if place in latest:
            before[task].append(latest[place])
            was_filled = listed.tasks[latest[place]].kind == "storage"
            held = tasks[latest[place]] if was_filled else None
        elif row.kind == "retrieval" and is_inferred:
            held = stock.setdefault(place, Load(place.aisle, place, load.item))
        else:
            held = stock.get(place)
        if (held is None) == (row.kind == "retrieval"):
            state = "empty" if held is None else "full"
            raise listed.error(
                row, f"{place.name} is {state} by then. Check the slot, and its side."
            )
        if held:
            if held.item and load.item and held.item != load.item:
                raise listed.error(row, f'{place.name} holds the SKU "{held.item}", not this one.')
            held.item = load.item = task
        latest[place] = task


def _follow_lanes(
    listed: TaskList,
    in_order: Sequence[int],
    tasks: Sequence[Load],
    stock: dict[Place, Load],
    before: list[list[int]],
) -> None:
    """Where a storage names a slot of a deep lane, the lane's tasks keep their order.

    A crane with a load on board cannot dig, so the slots in front must be empty by then.
    """
    named = [(task, place) for task in in_order if (place := tasks[task].place)]
    full: dict[Place, set[Place]] = {
        place.lane: set() for task, place in named if listed.tasks[task].kind == "storage"
    }
    for place in (place for place in stock if place.lane in full):
        full[place.lane].add(place)
    latest: dict[Place, int] = {}
    for task, place in (each for each in named if each[1].lane in full):
        row, lane = listed.tasks[task], full[place.lane]
        if place.lane in latest and latest[place.lane] not in before[task]:
            before[task].append(latest[place.lane])
        latest[place.lane] = task
        in_front = {other for other in lane if other.depth < place.depth}
        if row.kind == "storage" and in_front:
            raise listed.error(
                row,
                f"{place.name} cannot be reached, since {min(in_front).name} is full by then. Fill"
                " a lane from the rear, or leave the slot to the storage rule.",
            )
        if row.kind == "storage":
            lane.add(place)
        elif place in lane:  # Otherwise its load has been relocated.
            lane -= {place, *in_front}


def _follow_skus(
    listed: TaskList,
    in_order: Sequence[int],
    tasks: Sequence[Load],
    stock: Sequence[Load],
    before: list[list[int]],
    rack: Rack,
    layout: Layout,
) -> None:
    """A task without an aisle goes to the crane that has least to do, of those that have room or
    the SKU. Once the stock is used up, a retrieval waits for the next storage of its SKU."""
    filled, room = Counter(load.aisle for load in stock), rack.usable_slots // rack.aisles
    work, usual = (
        [0.0] * rack.aisles,
        2 * (layout.from_io[layout.slots // 2] + layout.io_time),
    )
    for load in (load for load in tasks if load.aisle >= 0):
        work[load.aisle] += usual
    ways: dict[str | int, dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    for load in sorted(stock, key=lambda load: -slot_of(load.place, layout)):
        ways[load.item][load.aisle].append(layout.from_io[slot_of(load.place, layout)])
    coming: dict[str | int, deque[int]] = defaultdict(deque)
    for task in (task for task in in_order if listed.tasks[task].kind == "storage"):
        load = tasks[task]
        if load.aisle < 0:
            load.aisle = min(
                range(rack.aisles), key=lambda a: (filled[a] >= room, work[a], filled[a])
            )
            work[load.aisle] += usual
        filled[load.aisle] += 1
        coming[load.item].append(task)
    by_sku = [t for t in in_order if listed.tasks[t].kind == "retrieval" and not tasks[t].place]
    for task in sorted(by_sku, key=lambda task: tasks[task].aisle < 0):
        load = tasks[task]
        is_open, left = load.aisle < 0, ways[load.item]
        if options := [
            (work[a] + 2 * w[-1], a) for a, w in left.items() if w and load.aisle in (-1, a)
        ]:
            load.aisle = min(options)[1]
            left[load.aisle].pop()
        else:
            storage = next((t for t in coming[load.item] if load.aisle in (-1, tasks[t].aisle)), -1)
            if storage < 0:
                raise listed.error(
                    listed.tasks[task],
                    f'no load of the SKU "{shorten(str(load.item))}" is left for it, in stock or'
                    " among the storages. Add rows of the kind stock, or --stock FILE.",
                )
            coming[load.item].remove(storage)
            load.aisle = tasks[storage].aisle
            before[task].append(storage)
        if is_open:
            work[load.aisle] += usual
