"""The parts of a design study: what fits, what misses, and what would change the winner."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from rackwise.results.result import Metric, metrics_as_dict
from rackwise.results.wording import AS_IN_FILES, Wording
from rackwise.scenario.base import Scenario

NOBODY = "none fits"  # This stands for the winner where there is none.


@dataclass(frozen=True)
class Candidate:
    """One rack with its cheapest fleet. `metrics` are estimated, at today's rate.

    `simulated` and `future_simulated` are empty unless it was verified.
    """

    option: str
    settings: Mapping[str, Any]
    scenario: Scenario
    metrics: Mapping[str, Metric]
    bottleneck: str
    on_front: bool
    simulated: Mapping[str, Metric]
    future_simulated: Mapping[str, Metric]
    warnings: tuple[str, ...]
    _is_close: bool = False  # Chance could explain that it passed.

    @property
    def verified(self) -> bool:
        return bool(self.simulated)

    def to_dict(self) -> dict[str, Any]:
        runs = {"simulated": self.simulated, "future_simulated": self.future_simulated}
        return {
            "option": self.option,
            "settings": dict(self.settings),
            "metrics": metrics_as_dict(self.metrics),
            "bottleneck": self.bottleneck,
            "on_front": self.on_front,
            "verified": self.verified,
            "warnings": list(self.warnings),
            **{name: metrics_as_dict(metrics) for name, metrics in runs.items() if metrics},
        }


@dataclass(frozen=True)
class Miss:
    """A design that fails, and the key of the need that it fails most."""

    option: str
    settings: Mapping[str, Any]
    need: str
    reason: str

    def __str__(self) -> str:
        return self._worded(AS_IN_FILES)

    def _worded(self, wording: Wording) -> str:
        return f"{wording.settings(self.settings)}: {self.reason}"


@dataclass(frozen=True)
class RangeHint:
    """The ranges of `vary` that stand in the way, and a design beyond them that fits, if known."""

    keys: Sequence[str]
    fitting: Mapping[str, Any] | None = None

    def worded(self, wording: Wording) -> str:
        keys = " and ".join(self.keys)
        if self.fitting is None:
            return f"options.vary allows no higher {keys} than this, so try a wider range."
        return (
            f"options.vary is too narrow for {keys}. By estimate, this design outside it meets the"
            f" needs: {wording.settings(self.fitting)}."
        )


@dataclass(frozen=True)
class Obstacle:
    """Why none of an option's racks fits."""

    miss: Miss
    is_simulated: bool
    ranges: RangeHint | None
    untried: int = 0  # These racks fit by estimate, but the search gave up before it came to them.

    def worded(self, wording: Wording) -> str:
        binds = "binds in simulation" if self.is_simulated else "binds"
        text = f"{self.miss.need} {binds}. Nearest: {self.miss._worded(wording)}"
        if self.untried:
            text += f". The search gave up with {self.untried:,} of its racks not simulated"
        return f"{text}. {self.ranges.worded(wording)}" if self.ranges else text


@dataclass(frozen=True)
class Standing:
    """One option: the index of its best candidate, or else why it has none."""

    option: str
    system: str
    best: int | None
    why_not: str | None
    leaves_out: str


@dataclass(frozen=True)
class Flip:
    """At that relative `change` the `winner` takes over. Without one, none does up to there."""

    what: str
    change: float
    winner: str | None
    rate: float | None
    _priced: str | None = None  # This is the option whose vehicles' price changes, if one does.
    _rack: Mapping[str, Any] | None = None  # With one option, these settings are the winner.

    def _winner(self, wording: Wording) -> str:
        if self._rack is not None:
            return wording.settings(self._rack)
        return wording.option(self.winner) if self.winner else "the same"

    def _as_row(self, wording: Wording) -> list[str]:
        what = f"vehicle price of {wording.option(self._priced)}" if self._priced else self.what
        change = f"{self.change:+.0%}" + (f", {self.rate:,.0f} an hour" if self.rate else "")
        return [what, f"{'at' if self.winner else 'up to'} {change}", self._winner(wording)]
