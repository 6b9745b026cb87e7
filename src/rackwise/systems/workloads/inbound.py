"""Where the storages of a replay come from: returning loads, the file's own rows, or a rate."""

from typing import TYPE_CHECKING, Any, Literal

from rackwise.scenario.base import Scenario
from rackwise.scenario.storage import StorageScenario

if TYPE_CHECKING:
    from rackwise.orders.lines import OrderLines

Source = Literal["returns", "file", "rate"]

_BALANCED, _NOTABLE = 0.5, 0.1  # inbound rows for each pick
_ALIKE = 2.0  # the factor between two quantities


def inbound_source(scenario: Scenario, orders: "OrderLines") -> Source:
    """Returns the source that the scenario names, or else the one that the file suggests."""
    if not isinstance(scenario, StorageScenario):
        return "returns"
    if scenario.demand.inbound is not None:
        return scenario.demand.inbound
    if scenario.demand.storage_rate is not None:
        return "rate"
    return "file" if _moves_whole_loads(orders) else "returns"


def settle_inbound(scenario: Scenario, orders: "OrderLines") -> tuple[dict[str, object], list[str]]:
    """Returns `demand.inbound` if the file settles it, and a warning on what is replayed."""
    if not isinstance(scenario, StorageScenario):
        return {}, []
    source, rows = inbound_source(scenario, orders), orders.inbound.height
    ignored = []
    if source != "returns" and scenario.demand.return_time:
        ignored.append("demand.return_time has no effect, since no load returns.")
    counts = f"{rows:,} inbound row{'' if rows == 1 else 's'} for {orders.frame.height:,} picks"
    if source == "file" and not rows:
        return {}, ['demand.inbound = "file", but the file has no inbound rows.', *ignored]
    if scenario.demand.inbound is not None or not rows:
        return {}, ignored
    if source == "rate":
        warning = (
            f"The file has {counts}. They are not replayed, since demand.storage_rate is set. Set"
            ' demand.inbound = "file" to replay them.'
        )
        return {}, [warning, *ignored]
    if source == "file":
        warning = (
            f'The file has {counts}, which look like whole loads, so demand.inbound = "file" was'
            " taken: each pick takes its load out for good, and each inbound row brings one. Set"
            ' it to "returns" if a load goes back after its pick.'
        )
    else:
        warning = (
            f"The file has {counts}, which do not look like whole loads that balance them, so"
            ' demand.inbound = "returns" was taken: each load goes back after its pick, and the'
            ' inbound rows are not replayed. Set it to "file" if loads leave for good.'
        )
    return {"demand.inbound": source}, [warning, *ignored]


def _moves_whole_loads(orders: "OrderLines") -> bool:
    """Returns whether the inbound rows are about as many as the picks, or about as large.

    A few rows prove nothing, and nor do quantities of 1, since customers' returns look like that.
    """
    share = orders.inbound.height / orders.frame.height
    if not _NOTABLE <= share < _BALANCED:
        return share >= _BALANCED
    picked: Any = orders.frame["quantity"].median()
    received: Any = orders.inbound["quantity"].median()
    return bool(min(picked, received) > _ALIKE and 1 / _ALIKE <= received / picked <= _ALIKE)
