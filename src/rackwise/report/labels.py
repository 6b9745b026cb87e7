"""What a client calls the keys of a brief or a scenario."""

import re
from collections.abc import Mapping
from functools import cache

from rackwise.report.words import setting_label
from rackwise.scenario.base import Scenario
from rackwise.scenario.brief import Brief
from rackwise.scenario.settings import Setting, settings_of
from rackwise.systems.registry import SYSTEMS, find_system

# A key that is not listed is named by its section and its own words.
_LABELS = {
    "project.name": "project name",
    "project.currency": "currency",
    "project.exchange_rate": "exchange rate",
    "needs.load": "kind of load",
    "needs.loads": "loads in stock",
    "needs.slots": "storage slots",
    "needs.rate": "order lines per hour",
    "needs.orders": "order file",
    "needs.growth": "growth factor",
    "needs.order_lines": "lines per order",
    "needs.on_time": "share of orders on time",
    "needs.yearly_growth": "yearly growth",
    "needs.cycle_time": "limit on the cycle time",
    "needs.max_utilization": "highest utilization",
    "needs.objective": "cost to rank by",
    "needs.technologies": "technologies to compare",
    "site.length": "hall length",
    "site.width": "hall width",
    "site.height": "clear height",
    "shifts.days": "working days",
    "shifts.working": "working hours",
    "shifts.cut_offs": "cut-offs",
    "shifts.arrivals": "when orders come",
    "cost.years": "years to pay off",
    "cost.interest": "interest",
    "cost.floor_per_year": "yearly rent per m²",
    "cost.picker_per_year": "yearly wage",
    "cost.wage_per_hour": "hourly wage",
    "cost.energy_per_kwh": "price of a kWh",
    "cost.kwh_per_year": "kWh per year",
    "cost.maintenance": "yearly maintenance",
    "cost.per_aisle": "price of an aisle",
    "cost.per_tier": "price of a tier in one aisle",
    "cost.per_slot": "price of a slot",
    "cost.per_conveying_slot": "surcharge for a slot of a conveying lane",
    "cost.per_vehicle": "price of a vehicle",
    "cost.per_extra_load": "surcharge for a further load on a crane",
    "cost.per_extra_depth": "surcharge for forks that reach a slot further",
    "cost.per_lift": "price of a lift",
    "cost.per_workstation": "price of a workstation",
    "cost.per_conveyor_metre": "price of a metre of conveyor",
    "cost.fixed": "price of the controls",
    "workstations.order_slots": "open orders per workstation",
    "workstations.buffer": "waiting loads per workstation",
    "workstations.changeover_time": "time to change loads",
    "workstations.pick_time": "pick time per line",
    "workstations.unit_time": "time per further unit",
    "workstations.order_time": "time to close an order",
    "workstations.variability": "variability of the pick time",
    "release.split_above": "lines above which an order is split",
    "conveyor.lane": "loads on each spur",
    "conveyor.pitch": "spacing on the conveyor",
    "stock.units": "units in a full load",
    "stock.skus": "item file",
    "stock.decant_time": "time to fill a load",
    "demand.fill": "share of slots in use",
    "demand.acceptable_wait": "acceptable wait",
    "demand.skus": "SKUs",
    "demand.arrivals": "pattern of arrivals",
    "demand.variability": "variability of arrivals",
    "demand.window_hours": "time in which storages and retrievals balance",
    "demand.backlog": "tasks under way",
    "demand.return_time": "time until a load returns",
    "demand.skew": "skew of the demand",
    "demand.due_time": "time until a request is due",
    "demand.precedence": "sequence within an order",
    "demand.storage_rate": "storages per hour",
    "demand.inbound": "source of the storages",
    "demand.line_units": "units per line",
    "demand.where": "row filter",
    "demand.picks": "sign of the picks",
    "demand.date_order": "date order",
    "demand.sheet": "sheet",
    "demand.encoding": "encoding",
    "demand.shift_start": "shift start",
    "demand.shift_hours": "shift hours",
    "demand.columns.order": "order column",
    "demand.columns.sku": "SKU column",
    "demand.columns.time": "time column",
    "demand.columns.date": "date column",
    "demand.columns.elapsed": "elapsed column",
    "demand.columns.quantity": "quantity column",
    "demand.columns.due": "due column",
    "needs.percentile": "percentile of the hours",
    "needs.future_rate": "future order lines per hour",
    "basis.pick_time": "pick time where no pickers are modelled",
    "release.waves": "times of the waves",
    "release.horizon": "waiting orders to choose from",
    "release.max_passes": "times an order may be passed over",
    "stock.start": "state of the loads at the start",
    "stock.decanters": "people who fill loads",
    "stock.bulk_above": "full loads above which a line is bulk",
    "stock.load_choice": "rule for choosing a load",
    "stock.return_to": "rule for returning a load",
    "control.storage": "storage rule",
    "control.scheduling": "scheduling rule",
    "control.relocation": "relocation rule",
    "control.retrieval_lift": "rule for the retrieval lift",
    "control.transfer": "rule for changing tiers",
    "control.horizon": "tasks to look ahead",
    "control.max_wait_cycles": "times a task may be passed over",
    "control.frozen": "cycles for which a plan is frozen",
    "control.dwell": "place to wait when idle",
    "rack.first_tier": "height of the first tier",
    "pickers.pick_time": "pick time per line",
    "stations.pickers": "pickers per station",
    "stations.pick_time": "pick time per tote",
    "times.fixed": "fixed travel time",
    "times.cross_aisle.min": "least time in the cross-aisle",
    "times.cross_aisle.max": "greatest time in the cross-aisle",
    "times.aisle.min": "least time in the aisle",
    "times.aisle.max": "greatest time in the aisle",
    "times.lift.min": "least time of the lift",
    "times.lift.max": "greatest time of the lift",
    "times.setup": "time to the next order",
    "times.process": "time to pick an order",
    "times.skip_probability": "chance of skipping a zone",
    "switching.small_order_lines": "lines of a small order",
    "switching.max_open_orders": "most open orders",
    "switching.waiting_cost_per_hour": "hourly cost of waiting",
    "switching.postponement_cost": "cost of postponing an order",
    "switching.switch_cost": "cost of a switch",
    "estimate.fill_deviation": "deviation of a tier's fill",
    "estimate.relocation_factor": "share of the relocations to estimate",
    "run.hours": "hours to simulate",
    "run.cycles": "retrievals to simulate",
    "run.warmup_hours": "hours of warm-up",
    "run.warmup_cycles": "retrievals of warm-up",
    "run.replications": "replications",
    "run.precision": "precision to reach",
    "run.max_replications": "most replications",
    "run.seed": "random seed",
    "rack.depth": "slots behind one another",
    "rack.lane_speed": "speed of the conveying lanes",
    "cranes.loads": "loads on each crane",
    "cranes.slot_time": "handling time at a slot",
    "cranes.io_time": "handling time at the I/O point",
    "cranes.extra_load_time": "time for a further load",
    "control.stop_order": "order of the stops",
    "rack.first_column": "distance to the first column",
    "clearances.front": "clearance before the rack",
    "clearances.back": "clearance behind the rack",
    "clearances.side": "walkway at each side",
    "clearances.height": "clearance below and above the rack",
    "clearances.loop": "width of the conveyor loop",
    "clearances.workstation_width": "width of a workstation",
    "clearances.workstation_depth": "depth of a workstation",
    "limits.length": "longest rack",
    "limits.height": "highest rack",
    "power.vehicle": "mean kW of a vehicle",
    "power.lift": "mean kW of a lift",
    "power.workstation": "mean kW of a workstation",
    "power.conveyor_metre": "mean kW of a metre of conveyor",
}
_LIKE = {"basis": "cost", "demand": "needs"}  # These sections have keys of the same meaning.
_SECTIONS = {"[shifts]": "the working hours", "[site]": "the hall", "[cost]": "the prices"}
_KEY = re.compile(r"(?<![\w./-])[a-z_]+(?:\.[a-z_]+)+(?![\w/])")


def key_label(key: str) -> str:
    """Returns the words for a dotted key, as they stand within a sentence."""
    section, _, name = key.partition(".")
    return _LABELS.get(key) or _LABELS.get(f"{_LIKE.get(section)}.{name}") or setting_label(key)


@cache
def known_settings() -> Mapping[str, Setting]:
    """Returns the keys of briefs and of all systems."""
    kinds: list[type[Scenario]] = [find_system(name).scenario_type for name in SYSTEMS]
    return {key: each for kind in (*kinds, Brief) for key, each in settings_of(kind).items()}


def without_keys(text: str) -> str:
    """Returns a message with a quoted label in place of each key that it names."""

    def quoted(found: re.Match[str]) -> str:
        key = found[0]
        is_known = key in known_settings() or key in _LABELS
        return f"\u201c{key_label(key)}\u201d" if is_known else key

    for section, words in _SECTIONS.items():
        text = text.replace(section, words)
    return _KEY.sub(quoted, text)
