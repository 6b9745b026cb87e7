"""One technology on its way through a study: its search, and the confirmation of its best."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from rackwise.results.candidates import Miss
from rackwise.studies.design.whole.duty import Duty
from rackwise.studies.design.whole.judge import Bench, EstimatingJudge, SimulatingJudge, Verdict
from rackwise.studies.design.whole.search import Search
from rackwise.studies.design.whole.space import Choice, Pricing, Space
from rackwise.studies.design.whole.technologies import Technology, read_technologies
from rackwise.studies.design.whole.terms import Terms

_MOST_CONFIRMATIONS = 12


@dataclass(eq=False)
class Contender:
    """Its space, its judge and its search are made when they are first needed.

    Attributes:
        care: A factor on its runs. With 0, the estimate decides.
        found: Is told each design that is its best so far.
        confirmed: Its best design with the verdict of the fresh seeds, once that has passed.
        why_not: Why its search was not carried to the end, if it was not.
    """

    technology: Technology
    terms: Terms
    duty: Duty
    bench: Bench
    published: bool
    care: float = 1.0
    found: Callable[[Choice], object] = lambda choice: None
    confirmed: tuple[Choice, Verdict] | None = None
    why_not: str | None = None
    _side_judges: list[SimulatingJudge] = field(default_factory=list)

    @cached_property
    def space(self) -> Space:
        option, needs = self.technology.option, self.duty.needs
        people = option.outside_pickers(self.duty.busiest_rate(), needs.max_utilization)
        pricing = Pricing(self.technology, self.terms, self.published, people)
        return Space.of(pricing, self.bench.pulse)

    @cached_property
    def judge(self) -> SimulatingJudge:
        return SimulatingJudge(self.space, self.duty, self.bench, self.care or 1)

    @cached_property
    def search(self) -> Search:
        judge = self.judge if self.care else EstimatingJudge(self.space, self.duty)
        return Search(self.space, judge, found=self.found)

    @property
    def cost(self) -> float:
        """The cost of its best design so far."""
        return best.cost if (best := self.search.best) else math.inf

    @property
    def runs(self) -> int:
        return sum(judge.runs for judge in (self.judge, *self._side_judges))

    def under(self, duty: Duty, care: float) -> "Contender":
        """Returns it at the start again, with another duty. It keeps what it knows of its racks."""
        other = Contender(self.technology, self.terms, duty, self.bench, self.published, care)
        other.space = self.space
        return other

    def side_judge(self, duty: Duty, care: float) -> SimulatingJudge:
        """Returns a judge for a question on the side, whose runs are counted with its own."""
        self._side_judges.append(judge := SimulatingJudge(self.space, duty, self.bench, care))
        return judge

    def in_a_changed_brief(self, changes: Mapping[str, object], care: float) -> Search:
        """Returns a search for a question on the side, whose runs are counted with its own."""
        [other] = under_a_changed_brief([self], changes, care)
        self._side_judges.append(other.judge)
        return other.search

    def confirm(self, again: Callable[[], object]) -> None:
        """Confirms the best design. Whenever one fails, `again` takes the search up once more."""
        search = self.search
        for attempt in range(1, _MOST_CONFIRMATIONS + 1):
            if (best := search.best) is None or (self.confirmed and self.confirmed[0] is best):
                return
            verdict = self.judge.confirm(best) if self.care else search.verdicts[best]
            if verdict.passes:
                self.confirmed = best, verdict
                return
            search.overturn(best, verdict)
            if search.find_any() and attempt < _MOST_CONFIRMATIONS // 2:
                again()

    def nearest_miss(self) -> tuple[tuple[int, float], Miss] | None:
        """Returns the design that came nearest, with a key by which the nearer ones sort first."""
        failed = [(c, v) for c, v in self.search.verdicts.items() if not v.passes]
        if failed:
            choice, verdict = max(failed, key=lambda pair: (pair[1].reading.margin, pair[0].cost))
            return (0, -verdict.reading.margin), choice.miss(verdict.reading.need, verdict.reason)
        if misfit := self.space.nearest_misfit():
            return (1, misfit.factor), misfit.miss
        return None


def technologies_under(terms: Terms) -> tuple[list[Technology], Duty]:
    """Returns the brief's technologies and its duty."""
    technologies = read_technologies(terms)
    duty = Duty.of(terms.brief.needs, technologies[0].option.base)
    return [replace(each, option=duty.for_option(each.option)) for each in technologies], duty


def under_a_changed_brief(
    contenders: Sequence[Contender], changes: Mapping[str, object], care: float
) -> list[Contender]:
    """Returns the same contenders at their start, with racks and a duty from the changed brief."""
    first, names = contenders[0], {each.technology.name for each in contenders}
    terms = Terms(first.terms.brief.replace(changes))
    technologies, duty = technologies_under(terms)
    return [
        Contender(each, terms, duty, first.bench, first.published, first.care and care)
        for each in technologies
        if each.name in names
    ]
