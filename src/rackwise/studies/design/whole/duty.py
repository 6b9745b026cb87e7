"""The work that a design must do: a rate or an order file, and the keys that go with it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from rackwise.scenario.base import Scenario
from rackwise.scenario.brief import Needs
from rackwise.scenario.storage import StorageScenario
from rackwise.studies.design.option import Option
from rackwise.support.errors import InputError
from rackwise.systems.workloads.replay import read_order_file

if TYPE_CHECKING:
    from rackwise.orders.lines import OrderLines

_MEASURED_LINES, _LEAST_HOURS = 4000, 2.0  # of one run at a rate
_LENGTH_KEYS = ("run.hours", "run.cycles", "run.warmup_hours", "run.warmup_cycles", "run.precision")
_HOURS_OF_SLACK = 3  # Due times spread a peak over about so many hours.


@dataclass(frozen=True)
class Duty:
    """The brief's demand, or one that is asked about in its place.

    Attributes:
        factor: How much more it is than the brief's.
        changes: Keys of the scenario that differ from the brief's.
    """

    needs: Needs
    orders: "OrderLines | None"
    factor: float = 1.0
    changes: Mapping[str, Any] = field(default_factory=dict)

    @staticmethod
    def of(needs: Needs, scenario: Scenario) -> "Duty":
        """Reads the order file as the scenario says, and refuses needs that nothing could judge."""
        if needs.future_rate is not None:
            raise InputError(
                "needs.future_rate is for racks alone. For a whole warehouse, give"
                " needs.yearly_growth, and the result has a plan of purchases."
            )
        orders = None
        if needs.orders is not None:
            scenario = scenario.replace({"demand.orders": needs.orders})
            orders = read_order_file(scenario.demand)
            if needs.loads and (skus := orders.frame["sku"].n_unique()) > needs.loads:
                raise InputError(
                    f"needs.loads = {needs.loads:,} is fewer than the {skus:,} SKUs of the order"
                    " file, and each needs a load. Raise it."
                )
        if needs.on_time is not None and not scenario.has_due_times:
            raise InputError(
                "needs.on_time is given, but no order has a due time. Add shifts.cut_offs, or name"
                " the order file's column with --column due=NAME."
            )
        return Duty(needs, orders)

    @property
    def growth(self) -> float:
        return self.factor * (self.needs.growth if self.orders else 1.0)

    @cached_property
    def order_sizes(self) -> Any:
        return self.needs.order_lines or (self.orders.order_sizes() if self.orders else None)

    def lines_per_order(self) -> float:
        shares = self.needs.model_copy(update={"order_lines": self.order_sizes or 1}).shares
        return sum(lines * share for lines, share in shares)

    def busiest_rate(self, hours: float = 1) -> float:
        """Returns the lines an hour: the rate, or the mean of the file's busiest so many hours."""
        if self.orders is None:
            return self.growth * self.needs.design_rate
        times = self.orders.frame["seconds"].to_numpy()
        most = np.searchsorted(times, times + 3600 * hours - 1e-3) - np.arange(len(times))
        return self.growth * int(most.max()) / hours

    def guiding_rate(self, scenario: Scenario) -> float:
        """Returns about the capacity that a design needs. The search starts from there."""
        return self.busiest_rate(_HOURS_OF_SLACK if scenario.has_due_times else 1)

    def for_option(self, option: Option) -> Option:
        """Returns the option with the sizes of the orders, where its requests are whole orders."""
        if not (key := option.system.keys.order_sizes):
            return option
        if self.order_sizes is None:
            why = "it needs the sizes of the orders. Give needs.order_lines or needs.orders."
            return replace(option, excluded=why)
        base = option.base.replace({key: self.order_sizes})
        return replace(option, base=base, lines_per_request=self.lines_per_order())

    def put_on(self, scenario: Scenario, option: Option) -> Scenario:
        """Returns a design under this duty, checked, and ready to be simulated or saved."""
        needs = self.needs
        keys: dict[str, Any] = dict.fromkeys(_LENGTH_KEYS)
        keys["demand.growth"] = None if self.growth == 1 else self.growth
        keys["demand.max_utilization"] = needs.max_utilization
        if needs.on_time is not None:
            keys["demand.on_time"] = needs.on_time
        if self.orders is not None:
            keys |= {"demand.rate": None, "demand.orders": needs.orders}
        else:
            keys |= self._at_a_rate(scenario, option)
        return scenario.replace(keys).replace(self.changes)

    def _at_a_rate(self, scenario: Scenario, option: Option) -> dict[str, Any]:
        requests = self.needs.design_rate / option.lines_per_request
        keys: dict[str, Any] = {"demand.rate": requests * scenario.working_share}
        if scenario.has_workstations:
            keys["demand.order_lines"] = self.needs.order_lines
        if (shifts := scenario.shifts_in_force) and shifts.arrivals is None:
            keys["shifts.arrivals"] = "working-time"
        has_waves = isinstance(scenario, StorageScenario) and scenario.release.waves
        if shifts or has_waves:  # Whole days or weeks are measured.
            return keys | {"run.hours": 168 if shifts and len(shifts.day_numbers) < 7 else 24}
        hours = min(1e5, max(_LEAST_HOURS, round(_MEASURED_LINES / requests / self.growth, 1)))
        return keys | {"run.hours": hours, "run.warmup_hours": hours / 4}
