"""A plan by rules, and on request a search for a better one."""

import time
from collections.abc import Iterator

from rackwise.engine.policy import Policy
from rackwise.engine.streams import named_stream
from rackwise.engine.world import World
from rackwise.results.schedule import SearchReport
from rackwise.support.errors import InputError
from rackwise.systems.parts import Plan, PlanRequest
from rackwise.systems.shuttle.building import layout_of
from rackwise.systems.shuttle.control import DECISIONS
from rackwise.systems.shuttle.scenario import SCHEDULE_HORIZON, ShuttleScenario
from rackwise.systems.shuttle.schedule import exact, searches
from rackwise.systems.shuttle.schedule.bound import earliest_arrivals, lower_bound
from rackwise.systems.shuttle.schedule.problem import Problem, read_problem
from rackwise.systems.shuttle.schedule.running import Run, run
from rackwise.systems.shuttle.schedule.tiers import tier_problems
from rackwise.systems.shuttle.warnings import on_listed_tasks


def plan(scenario: ShuttleScenario, request: PlanRequest) -> Plan:
    if request.stock is not None:
        raise InputError("A shuttle's task list gives its slots and needs no stock. Leave it out.")
    scenario = scenario.replace({"control.horizon": scenario.control.horizon or SCHEDULE_HORIZON})
    problem = read_problem(scenario, request.tasks, request.any_slot)
    planner = _Planner(scenario, problem, request)
    best, search = planner.by_rules, None
    warnings = [*problem.notes, *on_listed_tasks(scenario)]
    if request.method != "rules":
        found, search = planner.search()
        best = found if found.makespan <= best.makespan + 1e-6 else best
        warnings += planner.warnings_on(search, best)
    depth = scenario.rack.depth
    slots = [p.with_slot(s, depth).name for p, s in zip(problem.places, best.slots, strict=True)]
    return Plan(
        scenario=scenario,
        tasks=problem.listed,
        slots=slots,
        finished=best.finished,
        steps=best.steps,
        figures=best.figures,
        overruled=best.overruled,
        lower_bound=planner.bound,
        search=search,
        warnings=warnings,
    )


class _Planner:
    def __init__(self, scenario: ShuttleScenario, problem: Problem, request: PlanRequest) -> None:
        self._scenario, self._problem, self._request = scenario, problem, request
        self._layout = layout_of(scenario)
        self._aisles = sorted({aisle for aisle, _ in problem.by_tier})
        pilot = run(scenario, problem, self._default_policies, None, {})
        self._arrivals = pilot.arrivals
        self.by_rules = run(scenario, problem, request.policies, pilot.arrivals, {})
        # The storage lift has no choice, so its times are given unless something holds it up.
        has_room = scenario.rack.buffer_capacity == "unlimited"
        self._is_firm = has_room and not any(problem.predecessors)
        earliest = pilot.arrivals if self._is_firm else earliest_arrivals(problem, self._layout)
        self.bound = max(
            lower_bound(
                tier_problems(problem, self._layout, aisle, earliest, pilot.slots),
                problem.first_storage(aisle),
                self._is_firm,
            )
            for aisle in self._aisles
        )

    def search(self) -> tuple[Run, SearchReport]:
        """Each aisle gets an equal share of the time that is left."""
        if self._request.method == "exact":
            exact.load_solver()
        is_open = self.by_rules.makespan > self.bound + 1e-6
        findings, end = {}, time.monotonic() + (self._request.time_limit if is_open else 0)
        for done, aisle in enumerate(self._aisles):
            share = (end - time.monotonic()) / (len(self._aisles) - done)
            findings[aisle] = self._search_aisle(aisle, time.monotonic() + share)
        if self._is_firm:
            self.bound = max(self.bound, *(finding.bound for finding in findings.values()))
        scripts = {aisle: finding.script for aisle, finding in findings.items()}
        unhurried = self._scenario.replace({"control.max_wait_cycles": "none"})
        found = run(unhurried, self._problem, self._request.policies, self._arrivals, scripts)
        is_proven = min(found.makespan, self.by_rules.makespan) <= self.bound + 1e-6
        return found, SearchReport(
            over=" and ".join(dict.fromkeys(finding.over for finding in findings.values())),
            complete=is_proven or all(finding.is_complete for finding in findings.values()),
            makespan=found.makespan,
            makespan_by_rules=self.by_rules.makespan,
        )

    def warnings_on(self, search: SearchReport, best: Run) -> Iterator[str]:
        if not search.complete and self._request.method == "exact":
            yield (
                f"The search over the {search.over} is not complete. It stops at the time limit of"
                f" {self._request.time_limit:g} s (--time-limit), and leaves a tier with more than"
                f" {exact.MOST_JOBS} jobs to the rollout."
            )
        if not self._is_firm:
            yield (
                "The search knows neither of predecessors nor of full buffers. The plan keeps to"
                " both, but a better one may exist."
            )
        late, late_by_rules = (r.figures.get("lateness", 0) for r in (best, self.by_rules))
        if late > late_by_rules + 1e-6:
            yield (
                f"The search does not heed due times. Its tasks are {late:,.1f} s late on average,"
                f" and those of the rules {late_by_rules:,.1f} s."
            )
        if best is self.by_rules:
            yield (
                f"The search's plan takes {search.makespan:,.1f} s. That of the rules is shorter,"
                " and is given in its place."
            )

    def _search_aisle(self, aisle: int, deadline: float) -> searches.Finding:
        slots = self.by_rules.slots
        tiers = tier_problems(self._problem, self._layout, aisle, self._arrivals, slots)
        needs_transfers = not all(tier.is_manned for tier in tiers)
        if self._request.method == "exact":
            search = searches.order_transfers if needs_transfers else searches.sequence_exactly
            return search(tiers, slots, deadline)
        if needs_transfers:
            raise InputError(
                "The ant colony needs a shuttle on every tier that has tasks. Use --method exact,"
                " which orders the changes of tier, or raise shuttles.per_aisle."
            )
        stream = named_stream(self._scenario.run.seed, 0, f"ants/{aisle}")
        return searches.send_ants(tiers, slots, deadline, self.bound, stream)

    def _default_policies(self, world: World) -> list[dict[str, Policy]]:
        """For the pilot run, which only has to show when the tasks reach their tiers."""
        policies = {decision.key: decision.rules[0]() for decision in DECISIONS}
        for key, policy in policies.items():
            policy.random = world.stream(key)
        return [policies] * self._scenario.rack.aisles
