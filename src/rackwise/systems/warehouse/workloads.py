"""What drives a warehouse with workstations: made-up orders, or those of a file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Self

from rackwise.demand.timeline import Timeline
from rackwise.engine.assortment import Sizes
from rackwise.engine.events import NEVER, StallError
from rackwise.engine.ledger import Ledger
from rackwise.engine.world import World
from rackwise.flow.release import Release
from rackwise.flow.release_rules import ReleaseRule
from rackwise.flow.sources import EndlessOrders, Mix, RateOrders, Source
from rackwise.scenario.storage import StorageScenario
from rackwise.systems.equipment import Equipment
from rackwise.systems.warehouse.building import has_waves, start_flow
from rackwise.systems.warehouse.stock import made_up_holdings, ordered_holdings, skew_of
from rackwise.systems.workloads.base import Measures, Report, Workload, fill_warnings
from rackwise.systems.workloads.replay import Replay, prepare_replay
from rackwise.systems.workloads.replayed import Replayed
from rackwise.systems.workloads.skus import settle_skus, with_families
from rackwise.systems.workloads.steady import Progress, Steady, arrivals_at, by_the_shifts

if TYPE_CHECKING:
    from rackwise.orders.lines import OrderLines

_OF_LINES = Measures("order lines", "line_throughput", "order_time", "orders")
_FEW_SKUS = 100


@dataclass(frozen=True, kw_only=True)
class Flow(Workload):
    """What both kinds have in common.

    Attributes:
        rack: The storage system, once the stock has been dealt.
        units: The units in a full load of each SKU, where 0 means unlimited.
    """

    keeps_stock = True
    books_orders = True
    rack: Equipment | None = None
    units: list[int] = field(default_factory=list)

    @property
    def measures(self) -> Measures:
        return _OF_LINES

    def couples_aisles(self, scenario: Any) -> bool:
        return True

    def in_progress(self, scenario: Any, equipment: Equipment) -> int:
        return int(scenario.picking.count * scenario.picking.order_slots)

    def furnish(self, scenario: Any, world: World, stores: int) -> None:
        super().furnish(scenario, world, stores)
        world.assortment.are_alike = False

    def identity(self) -> object:
        return [super().identity(), self.units]

    def start_flow(
        self, scenario: StorageScenario, world: World, source: Source, report: Report
    ) -> Release:
        assert self.rack is not None
        return start_flow(scenario, world, self.rack, self.units, source, lambda: report(0.0))


@dataclass(frozen=True, kw_only=True)
class SteadyFlow(Flow, Steady):
    """Made-up orders at a rate of lines, or without end."""

    ample_backlog: int | None = 0

    def resolve(self, scenario: Any, equipment: Equipment) -> tuple[dict[str, object], list[str]]:
        changes, warnings = super().resolve(scenario, equipment)
        demand = scenario.demand
        if scenario.stock.skus is None:
            fewer, on_skus = settle_skus(demand, equipment, equipment.loads(demand.fill))
            return changes | fewer, [*warnings, *on_skus, *fill_warnings(scenario, equipment)]
        if demand.skus is not None:
            warnings.append("demand.skus has no effect, since stock.skus lists the SKUs.")
        return changes, warnings

    def period(self, scenario: Any) -> float:
        return super().period(scenario) or (24.0 if has_waves(scenario) else 0.0)

    def stocked(self, scenario: Any, equipment: Equipment) -> Self:
        skus, units, notes = made_up_holdings(scenario, equipment)
        return replace(self, skus=skus, units=units, rack=equipment, notes=notes)

    def start(self, scenario: Any, world: World, report: Report) -> Progress:
        demand, count = scenario.demand, world.assortment.count
        sizes, stream = Sizes(list(demand.shares)), world.stream("orders")
        mix = Mix(sizes, count, skew_of(scenario), demand.line_units, stream)
        if demand.kind == "rate":
            rate = demand.grown_rate / demand.mean_lines
            [arrivals] = arrivals_at(rate, demand, world, 0, "orders")
            source: Source = RateOrders(mix, by_the_shifts(arrivals, scenario, world))
        else:
            rule = world.policies["rule"]
            has_choice = isinstance(rule, ReleaseRule) and rule.looks_ahead()
            usual = scenario.release.horizon if has_choice else 1
            source = EndlessOrders(mix, demand.backlog or usual)
        return _OrderProgress(world, scenario, self.start_flow(scenario, world, source, report))


@dataclass(frozen=True)
class _OrderProgress(Progress):
    scenario: StorageScenario
    release: Release

    def state(self) -> tuple[int, int, float]:
        book = self.release.records.book
        return book.orders_finished, _open_orders(self.release), book.order_time.total

    def figures(self) -> dict[str, float]:
        return _figures(self.scenario, self.release, self.world.ledger)


@dataclass(frozen=True, kw_only=True)
class ReplayedFlow(Flow, Replayed):
    """The orders of a file. Each is requested with its last line, and due with its first."""

    of_all_loads = (*Replayed.of_all_loads, "pile_on", "replenishment_ratio", "extra_laps")

    def with_orders(self, scenario: Any, orders: "OrderLines") -> Self:
        return replace(self, replay=prepare_replay(orders, scenario.demand, True, with_units=True))

    def stocked(self, scenario: Any, equipment: Equipment, orders: "OrderLines") -> Self:
        from rackwise.systems.warehouse.order_file import check_work

        skus, units, notes = ordered_holdings(scenario, equipment, orders)
        check_work(scenario, self.replay, units)
        skus = with_families(skus, orders, self.families)
        return replace(self, skus=skus, units=units, rack=equipment, notes=notes)

    def ignored_keys(self) -> Sequence[str]:
        """Leaves out those that describe the SKUs, since `learn` fills them from the file."""
        return [key for key in super().ignored_keys() if key not in ("demand.skus", "demand.skew")]

    def learn(self, scenario: Any, orders: "OrderLines") -> tuple[Mapping[str, object], list[str]]:
        from rackwise.systems.warehouse.order_file import profile_keys

        learnt = profile_keys(scenario, orders)
        if scenario.stock.can_run_empty and scenario.stock.start is None:
            is_small = orders.frame["sku"].n_unique() < _FEW_SKUS
            learnt["stock.start"] = "full" if is_small else "in-use"
        if not (inbound := orders.inbound.height):
            return learnt, []
        return learnt, [
            f"The file's {inbound:,} inbound rows are not replayed. With workstations, a load comes"
            " in when another runs empty; see stock.units."
        ]

    def measure(
        self, scenario: Any, world: World, replay: Replay, report: Report
    ) -> tuple[dict[str, float], Timeline]:
        from rackwise.systems.warehouse.order_file import whole_orders

        source, line_times, world.order_numbers = whole_orders(replay)
        release = self.start_flow(scenario, world, source, report)
        book, count = release.records.book, len(line_times)
        timeline = release.records.follow(line_times)
        world.ledger.restart(line_times[0])
        world.run(NEVER, None, lambda: report(int(book.lines_finished) / count))
        if book.lines_finished < count:
            raise StallError(f"{count - book.lines_finished:,} lines are open, and nothing moves")
        return _figures(scenario, release, world.ledger), timeline


def _open_orders(release: Release) -> int:
    book, outside = release.records.book, release.source.outside(release.clock.now)
    return int(book.orders_requested + outside - book.orders_finished)


def _figures(scenario: StorageScenario, release: Release, ledger: Ledger) -> dict[str, float]:
    """Returns the ledger's figures with the flow's counts, and without those that cannot occur."""
    book, stock, shifts = release.records.book, scenario.stock, scenario.shifts
    figures = ledger.read(release.clock.now) | {
        "orders.finished": float(book.orders_finished),
        "orders.open": float(_open_orders(release)),
        "lines.finished": float(book.lines_finished),
    }
    if stock.can_run_empty:
        emptied = figures.get("throughput", 0.0) * figures.get("replenishment_ratio", 0.0)
        share = ledger.working_share(release.clock.now)
        figures["decanters"] = emptied * stock.decant_time / 3600 / share
        figures["bulk_lines"] = float(release.records.bulk_lines)
    absent = {"late_ratio"}
    if shifts is None:
        absent.add("order_wait.off_shift")
    if not has_waves(scenario):
        absent |= {"order_wait.wave", "released_late_ratio"}
    if scenario.demand.kind == "max":  # Orders come whenever there is room, so none can be late.
        absent |= {"on_time_ratio", "on_time_lines", "lateness", "lateness_max"}
    return {name: value for name, value in figures.items() if name not in absent}
