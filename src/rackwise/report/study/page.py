"""The study as a document: the answer on page one, then its chapters, and an appendix."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import accumulate
from typing import Any, ClassVar, NamedTuple

from markupsafe import Markup

from rackwise.report import result_charts
from rackwise.report.charts import Chart
from rackwise.report.hall import drafts, svg
from rackwise.report.hall.model import Hall, hall_of
from rackwise.report.hall.replay import replay_of, still_of
from rackwise.report.page import Page
from rackwise.report.pages.design import source_of
from rackwise.report.study import answer, assumptions, charts, comparison, costs, day, demand
from rackwise.report.study.grids import MARK, PLACEHOLDERS, Grid
from rackwise.report.study.subject import Subject
from rackwise.results.warehouse_design import WarehouseDesign
from rackwise.studies.simulate.diagnosis import utilizations
from rackwise.studies.simulate.recording import Recording
from rackwise.systems.registry import system_of

_MOST_COLUMNS = 6  # technologies beside one another on a sheet of A4
_MOST_CAUTION = 420  # letters on page one
_WIDTH = 680  # pixels of a drawing, which is what a sheet of A4 has


class Named(NamedTuple):
    name: str
    chart: Chart | None


class Pictures(NamedTuple):
    """Drawings, each with its caption. `layers` are those to explain in a key."""

    items: Sequence[tuple[str, Markup]]
    note: str = ""
    layers: Sequence[tuple[str, str]] = ()
    are_small: bool = False


class Bullets(NamedTuple):
    title: str
    items: Sequence[str]


class ReplayHere(NamedTuple):
    note: str


Block = str | Grid | Named | Pictures | Bullets | ReplayHere


class Chapter(NamedTuple):
    name: str
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class StudyPage(Page):
    """`facts` are the questions of page one, each with its answer.

    `cautions` are the warnings for which that page has room.
    """

    template: ClassVar[str] = "study.html"
    facts: answer.Facts = field(default_factory=list)
    cautions: Sequence[str] = ()
    date: str = ""
    footnote: str = ""
    caption: str = ""
    chapters: Sequence[Chapter] = ()
    appendix: Sequence[Block] = ()


def page(design: WarehouseDesign) -> Page:
    study = Subject(design)
    chapters = list(_with_a_design(study) if design.candidates else _without_a_design(study))
    blocks = [block for chapter in chapters for block in chapter.blocks]
    headline, facts = answer.headline(study), answer.facts(study)
    is_marked = design.candidates and any(MARK in text for _, text in facts)
    is_sure = design.candidates and study.best.verified and not design.toss_up
    return StudyPage(
        title=study.title,
        verdict="yes" if is_sure else "plain" if design.candidates else "no",
        answer=[headline, *(text for _, text in facts)],
        source=source_of(design),
        warnings=study.warnings,
        cards=answer.cards(study),
        charts={each.name: each.chart for each in blocks if isinstance(each, Named) and each.chart},
        hall=_scenery(study) if design.candidates else None,
        facts=facts,
        cautions=_first_few(study.cautions),
        date=date.today().isoformat(),
        footnote=PLACEHOLDERS if is_marked else "",
        caption=f"The design with {study.name(study.best.option)}" if design.candidates else "",
        chapters=chapters,
        appendix=_chapter("appendix", "", _appendix(study)).blocks,
    )


def _first_few(warnings: Sequence[str]) -> Sequence[str]:
    lengths = accumulate(len(text) + 40 for text in warnings)
    return warnings[: sum(length <= _MOST_CAUTION for length in lengths)]


def _scenery(study: Subject) -> dict[str, Any] | None:
    hall, recording = study.hall, study.backing.recording
    if hall is None:
        return None
    return still_of(hall) if recording is None else replay_of(hall, recording)


def _chapter(name: str, title: str, blocks: Iterable[Block | None]) -> Chapter:
    """Returns a chapter without the blocks that have nothing to show."""

    def has_content(block: Block) -> bool:
        if isinstance(block, Named):
            return block.chart is not None
        if isinstance(block, Grid):
            return bool(block.rows)
        return bool(block.items if isinstance(block, Bullets | Pictures) else block)

    return Chapter(name, title, [b for b in blocks if b is not None and has_content(b)])


def _with_a_design(study: Subject) -> Iterator[Chapter]:
    yield _chapter("orders", "The orders and the hall", _orders(study))
    yield _chapter("technologies", "The technologies side by side", _technologies(study))
    yield _chapter("money", "Costs by part and by year", _costs(study))
    if study.hall:
        yield _chapter("layout", "The layout", _layout(study, study.hall))
    if recording := study.backing.recording:
        yield _chapter("day", day.title(recording), _day(study, recording))
    if (changes := _chapter("changes", "What would change the answer", _changes(study))).blocks:
        yield changes
    yield _chapter("assumptions", "Assumptions", [*_assumptions(study), assumptions.prices(study)])


def _without_a_design(study: Subject) -> Iterator[Chapter]:
    blocks: list[Block] = [comparison.changes(study), comparison.without_a_design(study)]
    yield _chapter("changes", "Why nothing fits, and what would help", blocks)
    if study.hall and (miss := study.design.nearest_miss):
        said = f"The design with {study.name(miss.option)} comes nearest, but misses the brief."
        yield _chapter("layout", "The nearest design in the hall", [said, *_drawings(study.hall)])
    yield _chapter("orders", "The orders and the hall", _orders(study))
    blocks = [*_assumptions(study), assumptions.nearest_measures(study)]
    yield _chapter("assumptions", "Assumptions", blocks)


def _orders(study: Subject) -> Iterator[Block]:
    yield from demand.on_the_orders(study)
    yield demand.what_was_asked(study)
    if (profile := study.backing.profile) is None:
        return
    if hours := demand.lines_by_hour(profile):
        chart = charts.columns(hours.title, hours, ["Lines"], "Lines", hours.header[0])
        yield Named("by_hour", replace(chart, note=hours.note))
    if sizes := demand.order_sizes(profile):
        yield Named("order_sizes", charts.counts(sizes))


def _technologies(study: Subject) -> Iterator[Block]:
    yield Named("ranges", charts.cost_ranges(study))
    yield from comparison.side_by_side(study).in_parts(_MOST_COLUMNS)
    yield comparison.designs(study)
    yield comparison.without_a_design(study)
    halls = [(each, hall_of(each.scenario)) for each in study.design.candidates]
    plans = [
        (study.heading(each.option), replace(drafts.plan(hall), dimensions=()))
        for each, hall in halls
        if hall
    ]
    if plans[1:]:
        scale = min(svg.scale_for(plan, _WIDTH / 3 - 14, 130) for _, plan in plans)
        items = [(name, svg.to_svg(plan, scale)) for name, plan in plans]
        yield Pictures(items, "Each design is shown from above, at the same scale.", are_small=True)


def _costs(study: Subject) -> Iterator[Block]:
    annual, investment = costs.annual_costs(study), costs.investments(study)
    if leading := (annual if study.objective == "annual_cost" else investment):
        yield Named("costs", charts.parts(leading, comparison.cost_label(study, study.objective)))
    for grid in filter(None, (annual, investment)):
        yield from grid.in_parts(_MOST_COLUMNS)
    if years := costs.years(study):
        shown = ["Running cost", "Purchases"]
        yield Named("years", charts.columns("Costs by year", years, shown, study.currency, "Year"))
        yield years
    yield costs.bill_of_quantities(study, study.best)


def _layout(study: Subject, hall: Hall) -> Iterator[Block]:
    best = study.best
    turned = " Its aisles run across the hall, since it fits only that way." if hall.turned else ""
    yield f"The design with {study.name(best.option)} has {study.in_words(best.settings)}.{turned}"
    yield from _drawings(hall)
    if study.backing.recording is None:
        yield ReplayHere("Nothing was simulated, so nothing moves in this picture.")


def _drawings(hall: Hall) -> Iterator[Pictures]:
    plan, (along, across) = drafts.plan(hall), drafts.sections(hall)
    note = "Measures are in metres."
    if hall.conveyors:
        note += " W1, W2 and so on are the workstations, and IN is goods-in."
        if (levels := hall.conveyors.levels) > 1:
            note += f" The loop has {levels} levels above one another, to carry enough loads."
    if hall.has_clearances:
        note += f" The room within the dashed line is {hall.layout.area:,.0f} m², which pays rent."
    else:
        note += " Only the rack is sized by this study; what surrounds it is for illustration."
    used = dict.fromkeys(each.layer for each in plan.rectangles)
    key = [(layer, drafts.LAYERS[layer]) for layer in used]
    yield Pictures([(plan.title, svg.to_svg(plan, svg.scale_for(plan, _WIDTH, 420)))], note, key)
    for draft in (along, across):
        yield Pictures([(draft.title, svg.to_svg(draft, svg.scale_for(draft, _WIDTH, 230)))])


def _day(study: Subject, recording: Recording) -> Iterator[Block | None]:
    yield " ".join(day.on_the_run(study, recording))
    yield Named("clock", day.progress(recording))
    yield day.deadlines(recording)
    kinds = (*system_of(study.best.scenario).limiting_devices, "conveyor", "goods_in")
    if shares := {k: v for k, v in utilizations(study.best.simulated).items() if k in kinds}:
        note = "These are means over all confirming runs. Peaks are higher."
        chart = result_charts.utilization(shares, None, note)
        is_one_of_many = recording.follows_the_clock and not recording.is_whole_run
        over = ", over all days" if is_one_of_many else ""
        yield Named("utilization", replace(chart, title=f"How busy each part is{over}"))
    if study.hall:
        yield ReplayHere(
            "Vehicles that are behind a rack show through it. The loads in the rack stand for how"
            " full it is, and are not drawn slot by slot."
        )


def _changes(study: Subject) -> Iterator[Block | None]:
    yield costs.level_prices(study)
    yield costs.savings(study)


def _appendix(study: Subject) -> Iterator[Block]:
    yield Bullets("The warnings in full", study.design.warnings)
    if study.design.candidates:
        yield assumptions.machine_figures(study, study.best)


def _assumptions(study: Subject) -> list[Block]:
    return [
        Bullets("Read with care", study.warnings),
        Bullets("What the figures rest on", list(assumptions.sentences(study))),
    ]
