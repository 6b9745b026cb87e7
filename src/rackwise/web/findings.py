"""The best design of each technology, while a study runs and when it is done."""

from collections.abc import Sequence

from rackwise.results.candidates import Candidate
from rackwise.results.design import Design
from rackwise.results.proposals import Proposal
from rackwise.results.warehouse_design import WarehouseDesign
from rackwise.scenario.reading import FILE_KEYS, is_path
from rackwise.studies.design.whole.space import Choice
from rackwise.web.inputs import typed
from rackwise.web.messages import Finding

_COSTS = ("investment", "annual_cost")
_COUNTS = ("aisles", "vehicles", "lifts", "workstations", "slots")


def provisional(choices: Sequence[Choice]) -> list[Finding]:
    return [_so_far(choice) for choice in choices]


def _so_far(choice: Choice) -> Finding:
    pricing, bill = choice.rack.pricing, choice.bill
    return Finding(
        name=pricing.technology.name,
        metrics={name: cost for name, cost in bill.totals.items() if name in _COSTS}
        | {name: getattr(choice.equipment, name) for name in _COUNTS},
        currency=pricing.terms.project.currency,
        has_placeholder_prices=pricing.technology.has_placeholder_prices(bill),
    )


def final(answer: Design) -> list[Finding]:
    """Returns the best candidate of each option, in the order of their ranks."""
    currency = answer.currency if isinstance(answer, WarehouseDesign) else ""
    ranks = sorted(option.best for option in answer.options if option.best is not None)
    return [_finding(answer.candidates[rank], currency) for rank in ranks]


def _finding(candidate: Candidate, currency: str) -> Finding:
    metrics, values = candidate.metrics, typed(candidate.scenario)
    return Finding(
        name=candidate.option,
        metrics={name: metrics[name].value for name in (*_COSTS, *_COUNTS) if name in metrics},
        currency=currency,
        has_placeholder_prices=isinstance(candidate, Proposal) and candidate.has_placeholder_prices,
        values={k: text for k, text in values.items() if not (k in FILE_KEYS and is_path(text))},
    )
