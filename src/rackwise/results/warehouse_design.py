"""The answer to a brief for a whole warehouse."""

import math
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from rackwise.results.design import Design
from rackwise.results.proposals import SHARED_PRICES, Change, Driver, PlanYear, Proposal
from rackwise.results.service import late_lines_if_notable, share_on_time
from rackwise.results.wording import AS_IN_FILES, Wording
from rackwise.support.tables import Table

if TYPE_CHECKING:
    import polars as pl

_LINE = 98  # characters
_NOTABLE_SAVING = 0.01
_NOT_PLANNED = "not planned"
_COUNTED = ("aisles", "vehicles", "lifts", "workstations", "slots")


def rounded_money(amount: float) -> float:
    """Returns an amount to three digits, which is all that a generic price can tell."""
    step = 10.0 ** max(0, math.floor(math.log10(abs(amount))) - 2) if amount else 1.0
    return step * math.floor(amount / step + 0.5)


def money(amount: float) -> str:
    return f"{rounded_money(amount):,.0f}"


def chance(share: float) -> str:
    """Returns a chance in per cent, which is never rounded up to certainty."""
    return "over 99%" if share > 0.99 else f"{math.floor(100 * share)}%"


def counted(counts: Mapping[str, float]) -> str:
    """Returns the things of which there are any, as in "1 aisle and 12 vehicles"."""
    parts = [f"{n:,.0f} {name[:-1] if n == 1 else name}" for name, n in counts.items() if n]
    return listed(parts)


def listed(parts: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


@dataclass(frozen=True, repr=False, kw_only=True)
class WarehouseDesign(Design):
    """`candidates` are the best design of each technology, the cheapest at the usual prices first.

    Attributes:
        toss_up: The technologies between which the price ranges leave the choice open. It is empty
            if one is clearly the cheapest.
        drivers: What the first candidate is sized for, the largest saving first.
        changes: If nothing fits, the changes with which something would, the smallest first.
        runs: How many runs the study has simulated.
    """

    candidates: Sequence[Proposal]
    currency: str
    toss_up: Sequence[str] = ()
    drivers: Sequence[Driver] = ()
    changes: Sequence[Change] = ()
    runs: int = 0
    _backing: Any = field(default=None, compare=False)

    def __getstate__(self) -> dict[str, Any]:
        """The backing of its report may hold a user's classes, and all lines of an order file."""
        return vars(self) | {"_backing": None}

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {
            "currency": self.currency,
            "toss_up": list(self.toss_up),
            "drivers": list(map(vars, self.drivers)),
            "changes": list(map(vars, self.changes)),
            "runs": self.runs,
        }

    def to_frame(self) -> "pl.DataFrame":
        import polars as pl

        own = {n: [getattr(c, n) for c in self.candidates] for n in ("confidence", "win_share")}
        frame = super().to_frame()
        return frame.with_columns(pl.Series(name, v, pl.Float64) for name, v in own.items())

    @property
    def _objective(self) -> str:
        return str(self.brief["needs"]["objective"])

    def _cost(self, amount: float) -> str:
        """Returns an amount of the objective, in words."""
        when = " a year" if self._objective == "annual_cost" else ""
        return f"{money(amount)} {self.currency}{when}"

    def _sentences(self, wording: Wording = AS_IN_FILES) -> list[str]:
        """Returns the answer in words. The first sentence is its headline."""
        if not self.candidates:
            return list(self._on_no_design(wording))
        best = self.candidates[0]
        return [
            *self._on_the_choice(best),
            *self._on_the_design(best),
            *self._on_the_drivers(),
            *self._on_the_plan(best),
        ]

    def _on_no_design(self, wording: Wording) -> Iterator[str]:
        yield "No design meets the brief."
        if miss := self.nearest_miss:
            yield f"Nearest are the {miss.option}, which fail {miss.need}: {miss._worded(wording)}."
        if self.changes:
            first = self.changes[0]
            yield f"This is the smallest change that helps: {first.what}, {first.option} meet it."
        elif self._verify:
            yield "No single change that was tried is enough."

    def _on_the_choice(self, best: Proposal) -> Iterator[str]:
        def cost(candidate: Proposal) -> str:
            return self._cost(candidate.metrics[self._objective].value)

        prices = "at placeholder prices" if best.has_placeholder_prices else "at the given prices"
        by_estimate = "" if best.verified else "By estimate alone: "
        if self.toss_up:
            rivals = [each for each in self.candidates if each.option in self.toss_up]
            yield f"{by_estimate}It is a toss-up between {listed(self.toss_up)}."
            shares = [f"{c.option} ({cost(c)}) in {c.win_share:.0%}" for c in rivals]
            yield (
                f"With prices drawn from their ranges, the cheapest are {listed(shares)} of the"
                f" draws. The costs are {prices}, so let firm offers decide."
            )
        elif len(self.candidates) > 1:
            rival = self.candidates[1]
            yield f"{by_estimate}The cheapest choice is {best.option}: {cost(best)}, {prices}."
            firmness = f"That holds in {best.win_share:.0%} of the draws from the price ranges."
            if not any(map(has_ranges_of_its_own, (best, rival))):
                firmness = "Its prices and those of the next have no range, and count as firm."
            yield f"{firmness} Next is {rival.option}, at {cost(rival)}."
        else:
            yield f"{by_estimate}The brief is met by {best.option} for {cost(best)}, {prices}."

    def _on_the_design(self, best: Proposal) -> Iterator[str]:
        metrics, layout = best.metrics, best.layout
        at_usual = ", which costs least at the usual prices," if self.toss_up else ""
        parts = counted({name: metrics[name].value for name in _COUNTED})
        investment = f"{money(float(metrics.get('investment', 0)))} {self.currency}"
        yield (
            f"The design with {best.option}{at_usual} has {parts}, for an investment of"
            f" {investment}. It"
            f" takes {_measures(layout)} m{', turned by a quarter' if layout['turned'] else ''}."
        )
        if best.confidence is None:
            yield "Nothing was simulated, so the design may be too small or too large."
            return
        yield (
            f"In {best.runs} runs on fresh seeds, {best.nearest_need}. The confidence that it meets"
            f" the needs on average is {chance(best.confidence)}. Taken one by one,"
            f" {best.runs_met} of the runs met them."
        )
        if late := late_lines_if_notable(best.simulated):
            yield f"The late orders are large ones: they hold {late:.0%} of the lines."

    def _on_the_drivers(self) -> Iterator[str]:
        if not self.drivers:
            return
        best, first = self.candidates[0], self.drivers[0]
        if first.saving < _NOTABLE_SAVING * best.metrics[self._objective].value:
            yield f"With {best.option}, none of the changes below saves as much as 1%."
            return
        saving = self._cost(first.saving)
        ties = sum(money(each.saving) == money(first.saving) for each in self.drivers[1:])
        others = f" {ties} of the other changes below would save as much." if ties else ""
        yield f"With {best.option}, the largest saving found is {saving}, {first.what}.{others}"

    def _on_the_plan(self, best: Proposal) -> Iterator[str]:
        if short := next((year for year in best.plan if not year.meets_needs), None):
            yield (
                f"It cannot follow the growth: in year {short.year}, nothing that can be added in"
                " this hall is enough."
            )
        valued = [each for each in self.candidates if "present_value" in each.metrics]
        if best.plan and valued:
            least = min(valued, key=lambda each: each.metrics["present_value"].value)
            value = f"{money(least.metrics['present_value'].value)} {self.currency}"
            which = (
                "its present value is"
                if least is best
                else f"the least present value is that of {least.option},"
            )
            yield f"With the purchases for {len(least.plan)} years of growth, {which} {value}."

    def _tables(self, wording: Wording = AS_IN_FILES) -> list[Table]:
        name = self.brief.get("project", {}).get("name") or "Design study"
        lines = [[part] for text in self._sentences(wording) for part in textwrap.wrap(text, _LINE)]
        return [Table(name, [], "l", lines), *self._details(wording)]

    def _details(self, wording: Wording) -> list[Table]:
        tables = [self._side_by_side()] if self.candidates else []
        tables.append(
            _pairs("The designs", {c.option: wording.settings(c.settings) for c in self.candidates})
        )
        tables.append(_pairs("No design", {s.option: s.why_not for s in self.options if s.why_not}))
        tables.append(
            _pairs("Changes with which a design fits", {c.what: c.option for c in self.changes})
        )
        if self.drivers:
            rows = [
                [d.what, money(d.saving), wording.settings(d.settings) if d.settings else ""]
                for d in self.drivers
            ]
            title = f"What drives the size of the design with {self.candidates[0].option}"
            unit = self._cost(0).removeprefix("0 ")
            tables.append(Table(title, ["", f"saves ({unit})", "with"], "lrl", rows))
        tables += [self._plan(each) for each in self.candidates[:1] if each.plan]
        return [table for table in tables if table.rows]

    def _side_by_side(self) -> Table:
        columns = [dict(_column(each, self._objective)) for each in self.candidates]
        labels = dict.fromkeys(label for column in columns for label in column)
        rows = [[label, *(column.get(label, "") for column in columns)] for label in labels]
        are_placeholders = any(each.has_placeholder_prices for each in self.candidates)
        prices = ", at placeholder prices" if are_placeholders else ""
        return Table(
            f"The best of each technology (costs in {self.currency}{prices})",
            ["", *(each.option for each in self.candidates)],
            "l" + "r" * len(columns),
            [row for row in rows if set(row[1:]) - {"", "0", _NOT_PLANNED}],
        )

    def _plan(self, candidate: Proposal) -> Table:
        def bought(year: PlanYear) -> str:
            return counted(year.bought) if year.meets_needs else "nothing that fits is enough"

        rows = [
            [str(y.year), f"{y.demand:.0%}", bought(y), money(y.investment), money(y.running_cost)]
            for y in candidate.plan
        ]
        header = ["year", "demand", "to buy", "investment", "running cost"]
        return Table(f"Purchases with {candidate.option} ({self.currency})", header, "rrlrr", rows)


def has_ranges_of_its_own(candidate: Proposal) -> bool:
    own = candidate.figures.keys() - SHARED_PRICES
    return any(candidate.figures[key].get("high") for key in own if key.startswith("cost.per_"))


def _pairs(title: str, texts: Mapping[str, str]) -> Table:
    return Table(title, [], "ll", [list(pair) for pair in texts.items()])


def _measures(layout: Mapping[str, Any]) -> str:
    return " x ".join(f"{layout[name]:.1f}" for name in ("length", "width", "height"))


def _column(candidate: Proposal, objective: str) -> Iterator[tuple[str, str]]:
    metrics, simulated = candidate.metrics, candidate.simulated
    low, high = map(money, candidate.cost_range)
    yield "cheapest in draws of prices", f"{candidate.win_share:.0%}"
    for name, parts in (
        ("annual_cost", candidate.annual_cost_by_part),
        ("investment", candidate.investment_by_part),
    ):
        if name in metrics:
            yield name.replace("_", " "), money(metrics[name].value)
            if name == objective and low != high:
                yield "  1 draw in 10 is below", low
                yield "  1 draw in 10 is above", high
            yield from ((f"  {part}", money(amount)) for part, amount in parts.items())
    if "annual_cost" in metrics:
        unknown = "cannot grow" if candidate.plan else _NOT_PLANNED
        value = metrics.get("present_value")
        yield "present value", unknown if value is None else money(value.value)
    yield from ((name, f"{metrics[name].value:,.0f}") for name in _COUNTED)
    yield "conveyor (m)", f"{metrics['conveyor_length'].value:,.0f}"
    yield "in the hall (m)", _measures(candidate.layout)
    if "on_time_ratio" in simulated:
        yield "orders on time, simulated", share_on_time(simulated)
    if "on_time_lines" in simulated:
        yield "lines in those orders", f"{simulated['on_time_lines'].value:.0%}"
    if "worst_hour_time" not in simulated and "retrieval_time" in simulated:
        yield "retrieval time (s), simulated", f"{simulated['retrieval_time'].value:,.0f}"
    if candidate.confidence is not None:
        yield "confidence", chance(candidate.confidence)
    yield "bottleneck", candidate.bottleneck.replace("_", " ")
