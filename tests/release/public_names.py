"""Lists what programs may rely on. Run it to add new names to public.txt."""

import dataclasses
import inspect
import re
from importlib import import_module
from pathlib import Path

import typer

import rackwise
from rackwise.cli.app import app
from rackwise.results import design, sweep
from rackwise.scenario.settings import settings_of
from rackwise.systems.registry import SYSTEMS, find_system
from rackwise.systems.warehouse.decisions import FLOW_DECISIONS
from rackwise.web.app import create_app

ROOT = Path(__file__).parents[2]
PINNED = Path(__file__).with_name("public.txt")
PARTS = (design.Candidate, design.Miss, design.Standing, design.Flip, sweep.Point)
# What the guides tell a user to read. The other attributes of these classes are private.
GUIDED = {
    "shuttle.Task": "number is_retrieval sku due tier requested ready",
    "shuttle.Tier": "index height room room_for inbound storages retrievals shuttle_column"
    " last_was_storage open_slots slot_of column is_rear is_blocked is_requested would_bury"
    " drive_time seconds_to",
    "shuttle.Aisle": "now tiers outgoing pickups idle_tiers waiting_tiers transfer_time"
    " retrieval_lift_height shuttle_lift_height",
    "shuttle.SchedulingPolicy": "relocates_apart",
    "crane.Aisle": "window storages storage storage_slot origin copies open_slots travel_time now"
    " blockers",
    "roaming.Outlook": "choices listed under_way makespan lift lift_time now",
    "roaming.Job": "number task travel_time expected",
    "roaming.Router": "add block forget remove route",
    "roaming.Route": "departure arrival stays",
    "roaming.Stay": "cell start end",
    "flow.Order": "number lines skus units requested due passed_over",
    "flow.Workstation": "index now free_slots open_lines has_sku shared_lines",
    "flow.Inventory": "aisles free_loads sku aisle units room retrievals storages",
}
SHORT = {"run": {"cycles": 60, "warmup_cycles": 0, "replications": 1}}


def signature(function):
    return re.sub(
        r" at 0x\w+",
        "",
        ", ".join(
            str(parameter.replace(annotation=parameter.empty))
            for parameter in inspect.signature(function).parameters.values()
        ),
    )


def members(kind):
    if not dataclasses.is_dataclass(kind):  # a scenario's other names are pydantic's
        return [name for name in ("replace", "to_dict", "to_toml") if hasattr(kind, name)]
    names = {*dir(kind), *(field.name for field in dataclasses.fields(kind))}
    return [name for name in names if not name.startswith("_")]


def python():
    for module in (
        "rackwise",
        "rackwise.shuttle",
        "rackwise.crane",
        "rackwise.roaming",
        "rackwise.flow",
    ):
        for name in import_module(module).__all__:
            value = getattr(import_module(module), name)
            yield f"python {module}.{name}" + (
                f"({signature(value)})" if inspect.isfunction(value) else ""
            )
    kinds = [kind for name in rackwise.__all__ if inspect.isclass(kind := getattr(rackwise, name))]
    for kind in (*kinds, *PARTS):
        yield from (f"python {kind.__name__}.{name}" for name in members(kind))


def guided():
    for name, attributes in GUIDED.items():
        system, kind = name.split(".")
        home = getattr(import_module(f"rackwise.{system}"), kind).__module__
        source = (ROOT / "src" / f"{home.replace('.', '/')}.py").read_text("utf-8")
        present = re.findall(r"(?:def |self\.|\n    (?=\w+:))(\w+)", source)
        yield from (f"python rackwise.{name}.{a}" for a in attributes.split() if a in present)


def commands():
    for name, command in typer.main.get_command(app).commands.items():
        yield from (f"command {name} {parameter.opts[0]}" for parameter in command.params)


def systems():
    yield from (f"key brief {key}" for key in settings_of(rackwise.Brief))
    for name in SYSTEMS:
        system = find_system(name)
        yield from (f"key {name} {key}" for key in settings_of(system.scenario_type))
        for decision in system.decisions:
            yield from (f"rule {name} {decision.key} {rule.name}" for rule in decision.rules)
        result = rackwise.simulate(system.example().replace(SHORT))
        yield from (f"field {field}" for field in result.to_dict())
        yield from (f"metric {name} {key}" for key in (*result.metrics, *result.estimate.metrics))


def deep_cranes():
    scenario = rackwise.example("crane").replace(SHORT | {"rack.depth": 2, "cranes.loads": 2})
    yield from (f"metric crane {key}" for key in rackwise.simulate(scenario).metrics)


def flow():
    warehouse = rackwise.example("flow")
    for decision in FLOW_DECISIONS:
        yield from (f"rule flow {decision.setting} {rule.name}" for rule in decision.rules)
    result = rackwise.simulate(warehouse.replace({"run": {"hours": 24, "replications": 1}}))
    yield from (f"field {field}" for field in result.to_dict())
    yield from (f"metric flow {key}" for key in (*result.metrics, *result.estimate.metrics))


def routes():
    described = create_app().openapi()
    for path, methods in described["paths"].items():
        yield from (f"route {method} {path}" for method in methods)
    for name, schema in described["components"]["schemas"].items():
        yield from (f"message {name}.{field}" for field in schema.get("properties", ()))


def public_names():
    return sorted(
        {*python(), *guided(), *commands(), *systems(), *deep_cranes(), *flow(), *routes()}
    )


if __name__ == "__main__":
    names = {*PINNED.read_text("utf-8").splitlines(), *public_names()}
    PINNED.write_text("\n".join(sorted(names)) + "\n", encoding="utf-8")
