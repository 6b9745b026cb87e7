"""Who does what, and when, for a list of tasks."""

from collections.abc import Iterable, Mapping
from functools import partial
from operator import itemgetter
from pathlib import Path
from typing import Any

from rackwise.engine.events import is_compiled
from rackwise.engine.policy import Policy
from rackwise.engine.trace import COLUMNS
from rackwise.orders.dates import DateOrder
from rackwise.orders.task_list import TaskSource
from rackwise.results.metrics import Role, with_role
from rackwise.results.result import Metric, plain_metrics
from rackwise.results.schedule import Schedule
from rackwise.scenario.base import Scenario, control_of
from rackwise.studies.policies.choosing import choose_policies, make_policies, user_policies
from rackwise.studies.resolve import check_scenario
from rackwise.studies.simulate import diagnosis
from rackwise.studies.tracing import csv_rows, trace_file
from rackwise.support.command_line import file_name, option_words
from rackwise.support.errors import InputError, did_you_mean
from rackwise.support.files import PathLike, check_distinct
from rackwise.systems.ideal_defaults import ideal_default_warnings
from rackwise.systems.parts import Plan, PlanRequest
from rackwise.systems.registry import find_system


def schedule(
    scenario: Scenario,
    tasks: Any,
    *,
    stock: Any = None,
    method: str = "rules",
    time_limit: float = 30.0,
    any_slot: bool = False,
    policies: Iterable[Policy | type[Policy]] = (),
    plugins: Iterable[PathLike] = (),
    columns: Mapping[str, str] | None = None,
    date_order: DateOrder | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    trace: PathLike | None = None,
) -> Schedule:
    """Plans a list of storages and retrievals.

    Args:
        tasks: A file, a data frame or a list of dicts.
        stock: For a crane, a second such table: the SKU in each slot at the start.
        method: "rules" follows the scenario's control. The others search for a better plan.
        time_limit: The seconds for that search.
        any_slot: Lets a tote take any of the storage slots that are listed for its tier.
        policies: Your own policy objects. Each takes the decision of its base class.
        plugins: Python files with policy classes that the scenario names.
        columns: The name of a column for each role that is not found by itself. Those of
            the stock are given as in "stock.sku".
        trace: A .csv or .parquet file for the steps.
    """
    scenario = check_scenario(scenario, None, "schedule")
    system = find_system(scenario.system)
    if (planner := system.planner) is None:
        raise InputError(
            f"schedule does not apply to the {scenario.system} system, whose tasks have no fixed"
            " slots and times to plan. Use simulate, with --trace for who does what and when."
        )
    if method not in planner.methods:
        raise InputError(
            f'"{method}" is no method.{did_you_mean(str(method), planner.methods)}'
            f" Choose {', '.join(planner.methods)}."
        )
    if not (isinstance(time_limit, int | float) and 0 < time_limit <= 1e6):
        raise InputError(f"The time limit is {time_limit!r}. Give seconds, above 0.")
    control = control_of(scenario)
    choices, warnings = choose_policies(
        system.decisions, control, user_policies(system.decisions, policies, plugins)
    )
    names = {f"control.{key}": choice.name for key, choice in choices.items()}
    scenario = scenario.replace({**system.derived(scenario), **names})
    named = columns or {}
    own = {role: name for role, name in named.items() if not role.startswith("stock.")}
    source = TaskSource(tasks, own, date_order, sheet, encoding)
    of_stock = {role.removeprefix("stock."): named[role] for role in named.keys() - own.keys()}
    in_stock = None if stock is None else TaskSource(stock, of_stock, None, None, encoding)
    make = partial(
        make_policies, system.decisions, choices, aisles=system.equipment(scenario).stores
    )
    check_distinct(trace, *(table for table in (tasks, stock) if isinstance(table, str | Path)))
    with trace_file(None if trace is None else Path(trace)) as trace_path:
        plan = planner.plan(
            scenario, PlanRequest(source, in_stock, method, time_limit, any_slot, make)
        )
        if trace_path:
            with csv_rows(trace_path) as write:
                write(plan.steps)
    if plan.overruled:
        warnings.append(
            f"The wait limit overruled the rules in {plan.overruled:,} of their choices."
            ' A list starves no task, so try control.max_wait_cycles = "none".'
        )
    metrics, steps = _metrics(plan), _step_rows(plan)
    options = option_words(
        named,
        stock=None if stock is None else file_name(stock, "STOCK"),
        method=method,
        time_limit=time_limit if plan.search else None,
        any_slot=any_slot,
        date_order=date_order,
        sheet=sheet,
        encoding=encoding,
    )
    return Schedule(
        method=method,
        compiled=is_compiled(),
        scenario=plan.scenario,
        metrics=metrics,
        bottleneck=diagnosis.bottleneck(metrics),
        warnings=(*plan.warnings, *ideal_default_warnings(scenario), *warnings),
        tasks=_task_rows(plan, steps),
        steps=steps,
        search=plan.search,
        start=plan.tasks.start,
        _arguments=(file_name(tasks, "TASKS"), *options),
    )


def _metrics(plan: Plan) -> dict[str, Metric]:
    makespan = max(plan.finished)
    # Bound and plan add the same times in another order.
    bound = makespan if abs(makespan - plan.lower_bound) < 1e-6 else plan.lower_bound
    figures = {"makespan": makespan, "lower_bound": bound, "gap": 1 - bound / makespan}
    figures |= {name: plan.figures[name] for name in with_role(plan.figures, Role.SCHEDULED)}
    return plain_metrics(figures)


def _task_rows(plan: Plan, steps: list[dict[str, Any]]) -> list[dict[str, Any]]:
    starts: dict[int, float] = {}
    for step in steps:
        if step["action"] == "load":
            starts.setdefault(step["task"], step["start"])
    return [
        {
            "task": number,
            "name": row.label,
            "kind": row.kind,
            "slot": slot,
            "release": row.release,
            "due": row.due,
            "start": starts[number],
            "end": round(end, 6),
            "lateness": None if row.due is None else round(max(0.0, end - row.due), 6),
        }
        for number, (row, slot, end) in enumerate(
            zip(plan.tasks.tasks, plan.slots, plan.finished, strict=True), 1
        )
    ]


def _step_rows(plan: Plan) -> list[dict[str, Any]]:
    """Returns what the devices do, in order of time."""
    names = {number: row.label for number, row in enumerate(plan.tasks.tasks, 1)}
    action, start, task = map(COLUMNS.index, ("action", "start", "task"))
    return [
        dict(zip(COLUMNS, step, strict=True), name=names.get(step[task]))
        for step in sorted(plan.steps, key=itemgetter(start))
        if step[action] not in ("stock", "request")
    ]
