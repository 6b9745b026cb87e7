"""Page one: what to buy, its cost, whether it does the work, how sure that is, and its rival."""

from collections.abc import Iterator

from rackwise.report.labels import without_keys
from rackwise.report.page import Card
from rackwise.report.study.grids import MARK, Amount, cash, exact_share, share
from rackwise.report.study.subject import Subject, is_marked
from rackwise.report.words import capital
from rackwise.results.proposals import Proposal
from rackwise.results.service import late_lines_if_notable, share_on_time
from rackwise.results.warehouse_design import chance, counted, has_ranges_of_its_own, listed

Facts = list[tuple[str, str]]
_COSTS = {"investment": "Investment", "annual_cost": "Cost a year, all in"}


def headline(study: Subject) -> str:
    design = study.design
    if not design.candidates:
        return "No design meets the brief."
    best = study.best
    by_estimate = "" if best.verified else "By estimate alone: "
    if design.toss_up:
        return (
            f"{by_estimate}It is a toss-up between {listed(list(map(study.name, design.toss_up)))}."
        )
    cost = _objective(study, best)
    if len(design.candidates) > 1:
        return f"{by_estimate}The cheapest choice is {study.name(best.option)}, at {cost}."
    return f"{by_estimate}The brief is met by {study.name(best.option)}, at {cost}."


def key_figures(study: Subject) -> Iterator[tuple[str, Amount | str, str]]:
    """Yields the first candidate's leading figures, each with its label and its unit."""
    best = study.best
    for name, label in _COSTS.items():
        if name in best.metrics:
            yield label, study.cost(best, name), study.currency
    if "on_time_ratio" in best.simulated:
        yield "Orders on time", on_time(best), ""
    if best.confidence is not None:
        yield "Confidence in its size", chance(best.confidence), ""


def cards(study: Subject) -> list[Card]:
    found = []
    for label, figure, unit in key_figures(study) if study.design.candidates else ():
        is_generic = isinstance(figure, Amount) and figure.is_marked
        note = "at placeholder prices" if is_generic else ""
        found.append(Card(label, str(figure).removesuffix(MARK), "", f"{unit} {note}".strip()))
    return found


def on_time(candidate: Proposal) -> Amount:
    """Returns the simulated share, with the decimals that tell it from its target and from all."""
    text = share_on_time(candidate.simulated, candidate.scenario.demand.on_time)
    return exact_share(float(text.removesuffix("%")) / 100)


def facts(study: Subject) -> Facts:
    if not study.design.candidates:
        return _on_no_design(study)
    has_cut_offs = study.best.scenario.has_due_times
    parts = {
        "What to buy": _what_to_buy(study),
        "What it costs": _what_it_costs(study),
        "Are the cut-offs met?" if has_cut_offs else "Does it keep up?": _service(study),
        "How sure that is": _certainty(study),
        "The runner-up": _runner_up(study),
    }
    return [(question, " ".join(sentences)) for question, sentences in parts.items()]


def _objective(study: Subject, candidate: Proposal) -> str:
    when = " a year" if study.objective == "annual_cost" else ""
    return f"{_money(study, study.cost(candidate, study.objective))}{when}"


def _money(study: Subject, amount: Amount) -> str:
    return f"{amount._replace(is_marked=False)} {study.currency}{MARK if amount.is_marked else ''}"


def _equipment(candidate: Proposal) -> str:
    names = ("aisles", "slots", "vehicles", "lifts", "workstations")
    return counted({name: candidate.metrics[name].value for name in names})


def _what_to_buy(study: Subject) -> Iterator[str]:
    best, site = study.best, study.brief.get("site", {})
    name = study.name(best.option)
    if study.design.toss_up:
        yield f"Ask for firm offers. At the usual prices the cheapest is the design with {name},"
        yield f"which this study shows. It has {_equipment(best)}."
    else:
        yield f"The design with {name} has {_equipment(best)}."
    sizes = ("length", "width", "height")
    taken = " \u00d7 ".join(f"{best.layout[size]:.1f}" for size in sizes if best.layout[size])
    if best.scenario.clearances is None:
        yield f"Its rack takes {taken} m."
    elif all(size in site for size in sizes):
        room = " \u00d7 ".join(f"{site[size]:g}" for size in sizes)
        yield f"It takes {taken} m of the hall's {room} m."
    else:
        yield f"It needs a hall of {taken} m."


def _what_it_costs(study: Subject) -> Iterator[str]:
    best, parts = study.best, study.best.annual_cost_by_part
    if "investment" in best.metrics:
        yield f"The investment is {_money(study, study.cost(best, 'investment'))}."
    if "annual_cost" in best.metrics:
        running = listed([part for part, amount in parts.items() if amount and part != "capital"])
        also = f", and with {running}" if running else ""
        yield (
            f"Paid off over {best.scenario.cost.years:g} years{also}, it costs"
            f" {_money(study, study.cost(best, 'annual_cost'))} a year."
        )
    low, high = (cash(end, is_marked(best, study.objective)) for end in best.cost_range)
    if low != high:
        what = "yearly cost" if study.objective == "annual_cost" else "investment"
        yield (
            f"As prices vary within their ranges, the {what} lies between"
            f" {low._replace(is_marked=False)} and {_money(study, high)} in 8 cases of 10."
        )


def _service(study: Subject) -> Iterator[str]:
    best = study.best
    if best.confidence is None:
        yield "That is not known. Nothing was simulated, so it may be too small or too large."
        return
    growth = study.needs.get("growth", 1) if "orders" in study.needs else 1
    under = f"with {growth:g} times the orders of the file" if growth != 1 else ""
    yield "Yes." if best.runs_met == best.runs else "Yes, on average."
    findings = [without_keys(best.nearest_need)]
    if "on_time_ratio" in best.simulated and " on time" not in best.nearest_need:
        target = exact_share(best.scenario.demand.on_time)
        findings.insert(0, f"{on_time(best)} of the orders are on time, and {target} must be")
    yield f"In simulation{under and f' {under}'}, {findings[0]}."
    yield from (f"{capital(each)}." for each in findings[1:])
    if late := late_lines_if_notable(best.simulated):
        yield f"The late orders are large ones: they hold {late:.0%} of the lines."
    if short := next((year for year in best.plan if not year.meets_needs), None):
        yield f"It cannot follow the growth: in year {short.year}, nothing that fits is enough."
    elif later := [year.year for year in best.plan[1:] if year.bought]:
        yield f"To follow the growth, more must be bought from year {later[0]} on."


def _certainty(study: Subject) -> Iterator[str]:
    best, others = study.best, study.design.candidates[1:]
    if best.confidence is not None:
        yield f"The confidence that it meets the needs on average is {chance(best.confidence)}."
        if misses := best.runs - best.runs_met:
            yield f"Single runs vary, and {misses} of the {best.runs} missed a limit named above."
        else:
            yield f"Each of the {best.runs} runs met them."
        yield "That covers chance alone."
    yield "Breakdowns are left out, so a real system will do less."
    if others and any(map(has_ranges_of_its_own, (best, others[0]))):
        yield f"As prices vary, its chance of being the cheapest is {share(best.win_share)}."
    elif others:
        yield "Its prices and those of the runner-up have no range, and count as firm."


def _runner_up(study: Subject) -> Iterator[str]:
    best, others = study.best, study.design.candidates[1:]
    if not others:
        is_alone = len(study.design.options) == 1
        yield "There is none, since no other technology"
        yield "was compared." if is_alone else "has a design that meets the brief."
        return
    rival = others[0]
    own, its = (each.metrics[study.objective].value for each in (best, rival))
    more = f"{its / own - 1:.0%} more" if own and its >= 1.01 * own else "less than 1% more"
    yield f"Next is the design with {study.name(rival.option)}, at {_objective(study, rival)},"
    yield f"which is {more}. It has {_equipment(rival)}."
    valued = [each for each in study.design.candidates if "present_value" in each.metrics]
    least = min(valued, key=lambda each: each.metrics["present_value"].value, default=best)
    if best.plan and least is not best:
        yield f"With the purchases for growth, the design with {study.name(least.option)} costs"
        yield f"least over all {len(least.plan)} years."


def _on_no_design(study: Subject) -> Facts:
    design, found = study.design, []
    if miss := design.nearest_miss:
        found.append(("What comes nearest", f"{study.heading(miss.option)}."))
        found.append(("Why it fails", study.why_not(miss)))
    if design.changes:
        first = design.changes[0]
        helps = (
            f"{capital(study.change(first))}, a design with {study.name(first.option)} meets it."
        )
        more = " Other changes that help are listed below." if design.changes[1:] else ""
        found.append(("The smallest change that helps", helps + more))
    elif design._verify:
        found.append(("What would help", "No single change that was tried is enough."))
    return found
