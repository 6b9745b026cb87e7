"""A technology's confirmed design, as a result holds it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from rackwise.results.metrics import find_kind
from rackwise.results.proposals import PlanYear, Proposal
from rackwise.results.result import Metric, plain_metrics, values_of
from rackwise.scenario.base import Scenario
from rackwise.studies.costs import PRICED, Bill, bill_of, decanters_of
from rackwise.studies.design.whole.contender import Contender
from rackwise.studies.design.whole.growth import first_year, present_value
from rackwise.studies.design.whole.judge import estimated_capacity
from rackwise.studies.design.whole.prices import Odds
from rackwise.studies.resolve import resolve
from rackwise.studies.simulate import diagnosis, peak
from rackwise.studies.simulate.runs import metrics_of
from rackwise.systems.registry import system_of
from rackwise.systems.workloads.base import Outcome


class Finding:
    """What follows from a contender's confirmed design and from its runs."""

    def __init__(self, contender: Contender) -> None:
        assert contender.confirmed is not None
        self.contender = contender
        self.design, self._verdict = contender.confirmed
        self._outcomes = list(map(_with_metrics_alone, self._verdict.outcomes))
        self._simulated = metrics_of(self._outcomes) if self._outcomes else {}
        self.decanters = decanters_of(self.design.scenario, self._simulated)
        people = self.design.rack.pricing.more_people + self.decanters
        self.bill: Bill = bill_of(self.design.scenario, self.design.equipment, people)

    @property
    def cost(self) -> float:
        return self.design.rack.pricing.cost(self.bill)

    def as_proposal(self, odds: Odds, plan: Sequence[PlanYear]) -> Proposal:
        contender, evidence = self.contender, self._verdict.evidence
        technology = contender.technology
        scenario = contender.duty.put_on(self.design.scenario, technology.option)
        resolved, on_settings = resolve(system_of(scenario), scenario)
        # The brief's rate is that of a working hour, whatever its scenario has to say of its own.
        on_settings = [text for text in on_settings if not text.startswith("demand.rate counts")]
        bottleneck, findings = self._diagnosis(resolved)
        return Proposal(
            option=technology.name,
            settings=self.design.settings,
            scenario=scenario,
            metrics=self._metrics(plan),
            bottleneck=bottleneck,
            on_front=True,
            simulated=self._simulated and self._simulated | plain_metrics(self.bill.totals),
            future_simulated={},
            warnings=tuple(dict.fromkeys([*findings, *on_settings])),
            layout=self.design.layout.to_dict(),
            confidence=evidence.confidence if evidence else None,
            runs=len(evidence.runs) if evidence else 0,
            runs_met=evidence.runs_within_limits if evidence else 0,
            nearest_need=self._verdict.reading.reason,
            investment_by_part=self.bill.investment_by_part,
            annual_cost_by_part=self.bill.annual_by_part if scenario.cost.years else {},
            cost_range=odds.cost_range,
            win_share=odds.win_share,
            has_placeholder_prices=technology.has_placeholder_prices(self.bill),
            figures=self._figures(),
            plan=plan,
        )

    def _figures(self) -> dict[str, dict[str, Any]]:
        """Returns the technology's figures, without the prices of parts that the design lacks."""
        built, figures = self.design.equipment, self.contender.technology.figures
        unused = {f"cost.{price}" for price, (_, n) in PRICED.items() if not getattr(built, n)}
        return {k: vars(v) for k, v in figures.items() if v.value is not None and k not in unused}

    def _metrics(self, plan: Sequence[PlanYear]) -> dict[str, Metric]:
        design, duty = self.design, self.contender.duty
        built, layout, terms = design.equipment, design.layout, design.scenario.cost
        figures = self.bill.totals
        if not duty.needs.yearly_growth:
            plan = [first_year(design, duty, self.decanters)]
        if terms.years and plan and plan[-1].meets_needs:
            figures["present_value"] = present_value(plan, terms)
        counted = ("aisles", "slots", "vehicles", "lifts", "workstations")
        return plain_metrics(
            figures
            | {name: getattr(built, name) for name in counted}
            | {
                "pickers": built.pickers + design.rack.pricing.more_people,
                "loads": built.loads(design.scenario.demand.fill),
                "conveyor_length": round(built.conveyor, 3),
                **{name: round(getattr(layout, name), 3) for name in ("length", "width", "height")},
                "footprint": round(layout.area, 3),
                "capacity": estimated_capacity(design, duty),
            }
        )

    def _diagnosis(self, scenario: Scenario) -> tuple[str, list[str]]:
        if not self._outcomes:
            return "", []
        figures: Mapping[str, float] = values_of(self._simulated)
        busiest = diagnosis.bottleneck(figures)
        if self._outcomes[0].worst_hour:
            hour = peak.typical_worst_hour(self._outcomes)
            figures, busiest = {**figures, **hour["shares"]}, peak.limiting_device(hour)
        return system_of(scenario).diagnose(scenario, figures, busiest)


def _with_metrics_alone(outcome: Outcome) -> Outcome:
    return replace(outcome, figures={n: v for n, v in outcome.figures.items() if find_kind(n)})
