"""From a brief to ranked designs."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain

from rackwise.results.design import Design
from rackwise.results.result import Result
from rackwise.scenario.base import Scenario
from rackwise.scenario.brief import Brief, Needs, Site
from rackwise.studies.control import choose_policies
from rackwise.studies.design.racks import Racks, racks_of
from rackwise.studies.design.sizing import Sized, front, nearest_miss, size
from rackwise.studies.design.verification import verify_best
from rackwise.studies.simulate import Progress, simulate
from rackwise.support.errors import InputError
from rackwise.support.files import PathLike


def design(
    brief: Brief,
    *,
    published: bool = False,
    verify: int = 3,
    plugins: Iterable[PathLike] = (),
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Design:
    """Finds the racks that meet the brief, each with its least fleet, cheapest first.

    Args:
        published: Size by the paper's model, in place of our own.
        verify: How many of the best must also pass in simulation; 0 for none.
        plugins, jobs, progress: As for `simulate`.
    """
    if not isinstance(brief, Brief):
        raise InputError("design takes a brief: a file with [needs] and [[options]], read by load.")
    if type(verify) is not int or verify < 0:
        raise InputError(f"verify = {verify} is not allowed. Give a whole number from 0 up.")
    tell: Progress = progress or (lambda stage, share: None)
    found, ranked = search(racks_of(brief), brief.needs, brief.site, published, tell)
    found = replace(found, brief=brief.to_dict())
    _check_policy_names(ranked, plugins)
    if not (verify and ranked):
        return found

    def run(scenario: Scenario) -> Result:
        def report(stage: str, share: float) -> None:
            tell("Verifying", share)

        return simulate(scenario, plugins=plugins, jobs=jobs, progress=report)

    failures = verify_best(ranked, verify, run)
    found = replace(found, rejected=[miss for _, miss in failures])
    passed = [sized for sized in ranked if sized.runs]
    if not passed:
        nearest = min(failures, key=lambda failure: failure[0])[1]
        return replace(found, candidates=[], nearest_miss=nearest, untried=len(ranked))
    found = _with_ranking(found, ranked)
    if all(sized.runs for sized in ranked[:verify]):
        return found
    warning = (
        "So many designs failed in simulation that the search gave up. The verified ones are put"
        " first. One that looks cheaper may hold or not; a larger --verify tries more."
    )
    return replace(
        found,
        candidates=sorted(found.candidates, key=lambda candidate: not candidate.verified),
        warnings=(warning, *passed[0].warnings),
    )


def search(
    options: Sequence[Racks], needs: Needs, site: Site, published: bool, tell: Progress
) -> tuple[Design, list[Sized]]:
    """Sizes and ranks by estimate alone."""
    racks, ranked = [], []
    total = sum(option.count for option in options)
    for rack in chain(*options):
        racks.append(rack)
        tell("Searching", len(racks) / total)
        if sized := size(rack, needs, site, published):
            ranked.append(sized)
    ranked.sort(key=lambda sized: sized.merits)
    found = Design(
        brief={},
        published=published,
        racks_searched=sum(not 0 < rack.equipment.slots < needs.slots for rack in racks),
        candidates=[],
        rejected=[],
        nearest_miss=None if ranked else nearest_miss(racks, needs, site, published),
        warnings=(),
    )
    return _with_ranking(found, ranked), ranked


def _check_policy_names(ranked: Sequence[Sized], plugins: Iterable[PathLike]) -> None:
    checked = []
    for rack in (sized.rack for sized in ranked):
        if (names := rack.scenario.to_dict()["control"]) not in checked:
            choose_policies(rack.system.decisions, names, (), plugins)
            checked.append(names)


def _with_ranking(found: Design, ranked: Sequence[Sized]) -> Design:
    """The warnings are those of the best design."""
    candidates = [
        sized.as_candidate(mark) for sized, mark in zip(ranked, front(ranked), strict=True)
    ]
    return replace(found, candidates=candidates, warnings=ranked[0].warnings if ranked else ())
