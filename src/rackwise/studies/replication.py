"""One replication, from an empty world to its figures."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from rackwise.engine import events
from rackwise.engine.arrivals import Arrivals, LognormalArrivals, PoissonArrivals
from rackwise.engine.assortment import Assortment
from rackwise.engine.bare_demand import BareDemand
from rackwise.engine.basket_demand import BasketDemand, Baskets
from rackwise.engine.demand import MOST_OPEN, Allowance, Demand, Store, most_loads
from rackwise.engine.events import NEVER
from rackwise.engine.lines import Lines
from rackwise.engine.max_demand import MaxDemand
from rackwise.engine.order_demand import OrderDemand, ReplayedDemand
from rackwise.engine.rate_demand import RateDemand
from rackwise.engine.stock import PlainStock, SkuStock
from rackwise.engine.trace import Trace
from rackwise.engine.window_demand import StandstillError, WindowDemand
from rackwise.engine.world import World
from rackwise.scenario.base import Scenario
from rackwise.studies.control import Choice, make_policies
from rackwise.studies.processes import Report
from rackwise.studies.replay import Replay
from rackwise.studies.resolve import window_of
from rackwise.studies.tracing import csv_trace
from rackwise.support.errors import InputError, StallError
from rackwise.systems.registry import find_system
from rackwise.systems.skus import Skus

STEPS = 100  # a run is sampled this often, however long it is
PERCENTILES = (1, *range(5, 100, 5), 98, 99)
_OF_ALL_STORAGES = ("storage_time", "storage_time_max", "longest_wait")
_BY_HOUR = ("requested_by_hour", "finished_by_hour", "seconds_by_hour")
_NOT_OF_A_RUN: Any = {
    "cost": True,
    "demand": {"orders", "more_orders", "join", "acceptable_wait"},
    "run": {"replications", "precision", "max_replications"},
}


class Sample(NamedTuple):
    """The state at the end of a step. All but `open` count from time zero."""

    time: float
    retrieved: int
    finished: int
    open: int
    cycle_seconds: float
    busy_seconds: float = 0.0  # of an average device of each kind, added up


@dataclass(frozen=True)
class Outcome:
    figures: dict[str, tuple[float, str]]
    percentiles: list[float]  # of the retrieval time
    samples: list[Sample] = field(default_factory=list)
    requested_by_hour: Mapping[int, int] = field(default_factory=dict)
    finished_by_hour: Mapping[int, int] = field(default_factory=dict)
    seconds_by_hour: Mapping[int, float] = field(default_factory=dict)  # of the hour's requests
    worst_hour: Mapping[str, Any] = field(default_factory=dict)  # see Hours.worst_hour


@dataclass(frozen=True)
class Replication:
    """A piece of work that can be sent to another process. The scenario has no value open."""

    scenario: Scenario
    number: int
    stock_per_aisle: int
    policies: Mapping[str, Choice]
    skus: Skus | None = None
    replay: Replay | None = None
    trace: Path | None = None

    def __call__(self, report: Report) -> Outcome:
        with csv_trace(self.trace) as trace:
            return self.run(trace, report)

    def run(self, trace: Trace | None, report: Report) -> Outcome:
        world = self._build(trace)
        try:
            if self.replay:
                return self._replay(world, self.replay, report)
            return self._measure(world, report)
        except StandstillError:
            raise InputError(
                "The cycles take no time. Set a handling time, or rack.first_column."
            ) from None
        except events.StallError as error:
            raise StallError(
                f"The run stalled by {world.now:,.0f} s: {error}. This is a fault in rackwise;"
                " please report it with the scenario."
            ) from None

    def identity(self) -> object:
        """Prices, the number of runs and the order file's path change no run."""
        marks = {key: [choice.name, choice.fingerprint] for key, choice in self.policies.items()}
        if self.trace or any(mark is None for _, mark in marks.values()):
            return None
        scenario = self.scenario.model_dump(mode="json", exclude=_NOT_OF_A_RUN)
        orders = self.replay and self.replay.fingerprint
        return [scenario, self.number, sorted(marks.items()), orders, self.skus]

    def encode(self, outcome: Outcome) -> object:
        hours = {name: list(getattr(outcome, name).items()) for name in _BY_HOUR}
        return vars(outcome) | hours

    def decode(self, data: Any) -> Outcome:
        figures = {name: tuple(figure) for name, figure in data["figures"].items()}
        samples = [Sample(*sample) for sample in data["samples"]]
        hours = {name: dict(data.get(name, ())) for name in _BY_HOUR}
        # A run that an earlier version stored has no worst hour.
        worst_hour = data.get("worst_hour", {})
        return Outcome(figures, data["percentiles"], samples, **hours, worst_hour=worst_hour)

    def _build(self, trace: Trace | None) -> World:
        scenario, run = self.scenario, self.scenario.run
        system = find_system(scenario.system)
        counts_cycles = run.cycles is not None or run.warmup_cycles is not None
        world = World(run.seed, self.number, counts_cycles or self.replay is not None, trace)
        aisles = system.equipment(scenario).stores
        if self.skus:
            world.assortment = Assortment(aisles, *self.skus)
        if self.replay and self.replay.baskets:
            world.baskets = Baskets(*self.replay.baskets)
        policies = make_policies(system.decisions, self.policies, world, aisles)
        world.stores = system.build(scenario, world, policies)
        return world

    def _aisle_demand(self, world: World, aisle: int, store: Store) -> Demand:
        demand, loads = self.scenario.demand, most_loads(store.slots)
        if not store.slots and demand.rate == "max":
            return BareDemand(world.ledger, store, aisle, demand.backlog or 0, None)
        if not store.slots:
            [arrivals] = self._arrivals(world, aisle, "retrievals")
            return BareDemand(world.ledger, store, aisle, 4 * MOST_OPEN, arrivals)
        picks, window = world.stream(f"picks/{aisle}"), window_of(self.scenario)
        stock = (
            SkuStock(world.assortment, aisle, loads, picks)
            if self.skus
            else PlainStock(store.slots if window else self.stock_per_aisle, loads, picks)
        )
        if window:
            return WindowDemand(world.ledger, store, aisle, stock, self.stock_per_aisle, window)
        if demand.rate == "max":
            backlog = demand.backlog or 0
            return MaxDemand(world.ledger, store, aisle, stock, backlog, demand.return_time)
        storages, retrievals = self._arrivals(world, aisle, "storages", "retrievals")
        return RateDemand(world.ledger, store, aisle, stock, storages, retrievals)

    def _arrivals(self, world: World, aisle: int, *kinds: str) -> list[Arrivals]:
        """Returns an aisle's series of request times for each kind of task."""
        demand = self.scenario.demand
        rate, hours = demand.grown_rate / len(world.stores), demand.window_hours
        streams = [world.stream(f"{kind}/{aisle}") for kind in kinds]
        if not demand.is_poisson:
            return [LognormalArrivals(each, rate, demand.variability, hours) for each in streams]
        return [
            PoissonArrivals(each, world.stream(f"counts/{aisle}"), rate, hours, kind, len(kinds))
            for kind, each in enumerate(streams)
        ]

    def _start(self, demand: Demand, world: World, report: Report) -> None:
        if (due := self.scenario.demand.due_time) is not None:
            least, most = due if isinstance(due, tuple) else (due, due)
            demand.allowance = Allowance(least, most, world.stream(f"dues/{len(world.demands)}"))
        world.demands.append(demand)
        demand.start(lambda: report(0.0))

    def _measure(self, world: World, report: Report) -> Outcome:
        for aisle, store in enumerate(world.stores):
            self._start(self._aisle_demand(world, aisle, store), world, report)
        run = self.scenario.run
        share = _warmup_share(self.scenario)
        samples = _advance(
            world, run.warmup_hours, run.warmup_cycles, lambda done: report(share * done)
        )
        world.ledger.restart(world.now)
        samples += _advance(
            world, run.hours, run.cycles, lambda done: report(share + (1 - share) * done)
        )
        return Outcome(world.ledger.read(world.now) | _counts(world), _percentiles(world), samples)

    def _replay(self, world: World, replay: Replay, report: Report) -> Outcome:
        """Measures from the first line to the last retrieval, then lets the loads return."""
        # Workers that only simulate a rate are spared the import of NumPy.
        from rackwise.studies.hours import Hours

        ledger, lines = world.ledger, self._lines(world, replay)
        count = len(lines.times)
        demand = self._replayed_demand(world, lines)
        self._start(demand, world, report)
        ledger.restart(lines.times[0])
        world.run(NEVER, count, lambda: report(int(ledger.retrieved) / int(count)))
        figures = ledger.read(world.now)
        world.run(NEVER, None, lambda: report(1.0))
        if (done := ledger.retrieved if world.baskets else ledger.stored) < count:
            raise events.StallError(f"{count - done:,} requests are not done, and nothing moves")
        at_last = ledger.read(world.now)
        figures |= {name: at_last[name] for name in _OF_ALL_STORAGES if name in at_last}
        demand.timeline.take_reading(world.now)
        hours = Hours(demand.timeline)
        (requested, finished, seconds), worst_hour = hours.by_clock_hour(), hours.worst_hour()
        figures["peak_throughput"] = (max(finished.values()), "1/h")
        figures["worst_hour_time"] = (worst_hour["time"], "s")
        if (storage_time := hours.worst_storage_time()) is not None:
            figures["worst_hour_storage_time"] = (storage_time, "s")
        figures |= _counts(world)
        return Outcome(figures, _percentiles(world), [], requested, finished, seconds, worst_hour)

    def _lines(self, world: World, replay: Replay) -> Lines:
        from rackwise.studies.growth import grown

        demand, system = self.scenario.demand, find_system(self.scenario.system)
        replay = grown(replay, demand.growth, world.stream("growth"))
        is_linked = demand.precedence == "in-order" or system.keeps_orders_together
        return Lines(replay.times, replay.skus, replay.dues, replay.orders if is_linked else ())

    def _replayed_demand(self, world: World, lines: Lines) -> ReplayedDemand:
        if world.baskets:
            return BasketDemand(world.ledger, world.stores[0], lines)
        return OrderDemand(
            world.ledger,
            world.stores,
            lines,
            world.assortment,
            self.scenario.demand.return_time,
            self.scenario.demand.precedence == "in-order",
            world.stream("picks"),
            world.stream("stock"),
        )


def _warmup_share(scenario: Scenario) -> float:
    """Roughly, for the progress report."""
    run = scenario.run
    warmup, length = (run.warmup_hours, run.hours) if run.hours else (run.warmup_cycles, run.cycles)
    return warmup / (warmup + length) if warmup and length else 0.0


def _advance(world: World, hours: float | None, cycles: int | None, report: Report) -> list[Sample]:
    """Runs for so many more hours or retrievals, and samples after each step."""
    ledger, start, retrieved = world.ledger, world.now, world.ledger.retrieved
    devices = [name for name in ledger.meter_names() if name.startswith("utilization.")]
    samples: list[Sample] = []
    for step in range(1, STEPS + 1) if hours or cycles else ():
        until = start + 3600 * hours * step / STEPS if hours else NEVER
        target = retrieved + cycles * step // STEPS if cycles else None
        world.run(until, target, lambda: report(len(samples) / STEPS))
        finished = ledger.retrieved + ledger.stored
        open_tasks = world.requests(True) + world.requests(False) - finished
        seconds = ledger.retrieval_time.total + ledger.storage_time.total
        busy = sum(ledger.mean_elapsed(name, world.now) for name in devices)
        samples.append(Sample(world.now, ledger.retrieved, finished, open_tasks, seconds, busy))
    return samples


def _percentiles(world: World) -> list[float]:
    return [world.ledger.retrieval_time.percentile(share / 100) for share in PERCENTILES]


def _counts(world: World) -> dict[str, tuple[float, str]]:
    counts: dict[str, tuple[float, str]] = {}
    for name, finished in (
        ("retrievals", world.ledger.retrieved),
        ("storages", world.ledger.stored),
    ):
        is_retrieval = name == "retrievals"
        if not (is_retrieval or world.stores[0].slots):
            continue
        counts[f"{name}.requested"] = (world.requests(is_retrieval), "")
        counts[f"{name}.finished"] = (float(finished), "")
        counts[f"{name}.open"] = (world.open_tasks(is_retrieval), "")
    return counts
