"""The scenario of a storage system, around which `[workstations]` puts a whole warehouse."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

from rackwise.scenario import sections
from rackwise.scenario.base import Scenario
from rackwise.scenario.flow import Conveyor, Release, Stock, Workstations
from rackwise.scenario.reading import is_path
from rackwise.scenario.sections import OrderSizes, RateOrMax, shares_of
from rackwise.scenario.settings import setting
from rackwise.scenario.shifts import Shifts

# These have no effect without [workstations].
FLOW_SECTIONS = ("release", "conveyor", "stock", "shifts")
_LEAST_RATE = 1e-9  # an hour; a lower one counts as none


class Demand(sections.Demand):
    rate: RateOrMax = setting(
        "Retrievals, and as many storages, over all aisles; with workstations, order lines;"
        ' "max" is never short of work',
        "1/h",
        default="max",
    )
    storage_rate: Annotated[float, Field(ge=0, le=1e9)] | None = setting(
        "With a rate or orders, and no workstations: new loads over all aisles, which come"
        " whatever leaves; retrieved loads then leave for good",
        "1/h",
        left_out="as many as are retrieved",
    )
    inbound: Literal["returns", "file"] | None = setting(
        "With orders and no workstations: returns stores each load again after its pick; file takes"
        " it out for good, and brings a load for each inbound row",
        left_out="settled from the file",
    )
    order_lines: OrderSizes | None = setting(
        "With workstations and no order file: the lines of an order; or shares by size, as in"
        " { 1 = 0.6, 2 = 0.2, 35 = 0.2 }",
        left_out="1",
    )
    line_units: float = setting(
        "With workstations and no order file: the mean units of a line, which are geometric",
        default=1.0,
        ge=1,
        le=1e6,
    )

    def __hash__(self) -> int:
        """Estimates are cached by their scenario, and a table of order sizes has no hash."""
        return hash(repr(self))

    @property
    def shares(self) -> tuple[tuple[int, float], ...]:
        return shares_of(self.order_lines or 1)

    @property
    def mean_lines(self) -> float:
        return sum(lines * share for lines, share in self.shares)


class StorageScenario(Scenario):
    demand: Demand = Demand()
    workstations: Workstations | None = None
    release: Release = Release()
    conveyor: Conveyor = Conveyor()
    stock: Stock = Stock()
    shifts: Shifts | None = None

    @property
    def has_workstations(self) -> bool:
        return self.workstations is not None

    @property
    def picking(self) -> Workstations:
        """The workstations, for code that is reached only where there are some."""
        assert self.workstations is not None
        return self.workstations

    @property
    def is_flat_out(self) -> bool:
        """Whether the rack itself is never short of work, with no workstations to pace it."""
        return self.demand.kind == "max" and self.workstations is None

    @property
    def shifts_in_force(self) -> Shifts | None:
        return None if self.workstations is None else self.shifts

    @property
    def inbound_rate(self) -> float | None:
        demand = self.demand
        if demand.storage_rate is None or demand.kind == "max" or self.workstations is not None:
            return None
        if demand.kind == "orders" and demand.inbound is not None:
            return None
        rate = demand.storage_rate * demand.growth
        return rate if rate >= _LEAST_RATE else 0.0

    @property
    def replays_inbound(self) -> bool:
        demand = self.demand
        return demand.kind == "orders" and demand.inbound == "file" and self.workstations is None

    def input_files(self) -> list[Path]:
        items = [Path(str(self.stock.skus))] if is_path(self.stock.skus) else []
        return [*super().input_files(), *items]

    def to_dict(self) -> dict[str, Any]:
        """Returns every value as plain data, except for the defaults of a flow that is off."""
        data = super().to_dict()
        if self.workstations is not None:
            return data
        given = self.model_dump(exclude_unset=True)
        unused = {name for name in FLOW_SECTIONS if not given.get(name)}
        return {name: value for name, value in data.items() if name not in unused}
