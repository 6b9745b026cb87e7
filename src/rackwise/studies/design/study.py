"""Finding a design: of a whole warehouse, or of its racks alone."""

from collections.abc import Iterable
from concurrent.futures import Executor

from rackwise.results.design import Design
from rackwise.scenario.brief import Brief
from rackwise.studies.design.search import design_racks
from rackwise.studies.design.whole.study import design_warehouse
from rackwise.studies.design.whole.terms import is_for_a_warehouse
from rackwise.studies.execution.workers import Workers
from rackwise.studies.simulate.runs import Progress
from rackwise.support.errors import InputError
from rackwise.support.files import PathLike, Paths
from rackwise.systems.workloads.replay import reading_once


def design(
    brief: Brief,
    *,
    published: bool = False,
    verify: int = 3,
    orders: Paths | None = None,
    plugins: Iterable[PathLike] = (),
    jobs: int | None = None,
    executor: Executor | None = None,
    store: PathLike | None = None,
    progress: Progress | None = None,
) -> Design:
    """Finds the designs that meet the brief, cheapest first.

    A brief for a whole warehouse gives the best design of each technology. One for racks alone
    gives every rack that fits, each with its cheapest fleet.

    Args:
        published: Size by the paper's model, in place of our own.
        verify: How many of the best racks must also pass in simulation, besides the best of
            each option. With 0, nothing is simulated, and the estimate decides.
        orders: An order file, in place of the brief's rate.
        plugins, jobs, executor, store, progress: As for `simulate`.
    """
    if not isinstance(brief, Brief):
        raise InputError("design takes a brief: a file with [needs], read by load.")
    if type(verify) is not int or verify < 0:
        raise InputError(f"verify = {verify} is not allowed. Give a whole number from 0 up.")
    brief = brief if orders is None else brief.replace({"needs.orders": orders})
    tell: Progress = progress or (lambda stage, share: None)
    search = design_warehouse if is_for_a_warehouse(brief) else design_racks
    with Workers(jobs, executor, store) as workers, reading_once():
        return search(brief, published, verify, plugins, workers, tell)
