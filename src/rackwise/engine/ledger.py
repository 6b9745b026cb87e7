"""Everything that one replication measures, by the name of its metric."""

from __future__ import annotations

import math
from typing import Final, final

from mypy_extensions import i64

from rackwise.engine.calendar import Calendar
from rackwise.engine.tallies import Flow, Mean, Meter, Peak, Ratio, Tally

_RIVAL: Final = "#"  # Of the meters whose names differ only after this sign, the highest counts.


def highest_of_rivals(figures: dict[str, float]) -> dict[str, float]:
    """Returns the figures with one entry for each group of meters of which the highest counts."""
    kept: dict[str, float] = {}
    for name, value in figures.items():
        metric = name.partition(_RIVAL)[0]
        kept[metric] = max(value, kept.get(metric, value))
    return kept


@final
class Ledger:
    """Hands out the instruments and reads them. A system adds the ones it needs."""

    def __init__(self) -> None:
        self.calendar = Calendar([], 0.0)
        self.retrieval_time: Final = Tally()
        self.storage_time: Final = Tally()
        self.lateness: Final = Tally()
        self.late: Final = Ratio()
        self.longest_wait: Final = Peak()  # of a task, in one queue for a device
        # These count from time zero, the warm-up included.
        self.tasks: i64 = 0
        self.retrieved: i64 = 0
        self.stored: i64 = 0
        self.overruled: i64 = 0  # the choices that a wait limit took from a policy
        self.halt_at: i64 = -1
        self._since = 0.0
        self._tallies: Final[dict[str, Tally]] = {
            "storage_time": self.storage_time,
            "lateness": self.lateness,
        }
        self._spreads: Final[dict[str, Tally]] = {"retrieval_time": self.retrieval_time}
        self._means: Final[dict[str, Mean]] = {}
        self._ratios: Final[dict[str, Ratio]] = {"late_ratio": self.late}
        self._peaks: Final[dict[str, Peak]] = {"longest_wait": self.longest_wait}
        self._flows: Final[dict[str, Flow]] = {}
        self._meters: Final[dict[str, list[Meter]]] = {}
        self._in_working_time: Final[set[str]] = set()

    def add_lateness(self, seconds: float) -> None:
        """Books a request that ends so long after its due time, or before it if negative."""
        self.lateness.add(max(0.0, seconds))
        self.late.add(seconds > 0.0)

    def tally(self, name: str) -> Tally:
        """Returns the tally of that name, whose mean is the metric."""
        return self._tallies.setdefault(name, Tally())

    def spread(self, name: str) -> Tally:
        """Returns a tally whose 95th percentile and largest value are metrics too."""
        return self._spreads.setdefault(name, Tally())

    def mean(self, name: str) -> Mean:
        return self._means.setdefault(name, Mean())

    def ratio(self, name: str) -> Ratio:
        return self._ratios.setdefault(name, Ratio())

    def meter(self, name: str) -> Meter:
        """Returns a new meter.

        The metric is the mean share of the working time over all meters of that name.
        """
        meter = Meter()
        self._meters.setdefault(name, []).append(meter)
        return meter

    def working_meter(self, name: str) -> Meter:
        """Returns a new meter that stands still in breaks. It takes `calendar.worked` times."""
        self._in_working_time.add(name)
        return self.meter(name)

    def watch_each_aisle(self, aisles: int) -> None:
        """Adds the metrics `busiest_aisle.KIND` for the devices so far. All aisles are alike."""
        for name, meters in list(self._meters.items()):
            family, _, kind = name.partition(".")
            if family == "utilization" and aisles > 1:
                count = len(meters) // aisles
                for aisle in range(aisles):
                    own = meters[aisle * count : (aisle + 1) * count]
                    self._meters[f"busiest_aisle.{kind}{_RIVAL}{aisle}"] = own

    def meter_names(self) -> list[str]:
        return list(self._meters)

    def mean_elapsed(self, name: str, now: float) -> float:
        """Returns the seconds that the meters of that name have measured, on average."""
        meters, total, now = self._meters[name], 0.0, self._time_for(name, now)
        for meter in meters:
            total += meter.elapsed(now)
        return total / len(meters)

    def peak(self, name: str) -> Peak:
        return self._peaks.setdefault(name, Peak())

    def flow(self, name: str) -> Flow:
        """Returns the flow of that name. The metric is its amount per hour."""
        return self._flows.setdefault(name, Flow())

    def restart(self, now: float) -> None:
        """Forgets what was measured so far."""
        self._since = now
        for peak in self._peaks.values():
            peak.clear()
        for flow in self._flows.values():
            flow.total = 0.0
        for tally in [*self._spreads.values(), *self._tallies.values()]:
            tally.clear()
        for mean in self._means.values():
            mean.clear()
        for ratio in self._ratios.values():
            ratio.clear()
        for name, meters in self._meters.items():
            for meter in meters:
                meter.clear(self._time_for(name, now))

    def working_share(self, now: float) -> float:
        """Returns the share of the measured time in which people have worked, or 1 if in none."""
        seconds = now - self._since
        worked = self.calendar.worked(now) - self.calendar.worked(self._since)
        return worked / seconds if worked > 0.0 else 1.0

    def read(self, now: float) -> dict[str, float]:
        """Returns each metric's value. A metric without any observation is left out."""
        figures: dict[str, float] = {}
        seconds = now - self._since
        if seconds <= 0.0:
            return figures
        figures["throughput"] = 3600.0 * float(self.retrieval_time.count) / seconds
        for name, tally in self._spreads.items():
            if tally.count:
                figures[name] = tally.total / float(tally.count)
                figures[f"{name}_p95"] = tally.percentile(0.95)
                figures[f"{name}_max"] = tally.most
        for name, mean in self._means.items():
            if mean.count:
                figures[name] = mean.total / float(mean.count)
        for name, tally in self._tallies.items():
            if tally.count:
                figures[name] = tally.total / float(tally.count)
                if name in ("storage_time", "lateness"):
                    figures[f"{name}_max"] = tally.most
        for name, peak in self._peaks.items():
            if peak.most >= 0.0:
                figures[name] = peak.most
        worked = self.calendar.worked(now) - self.calendar.worked(self._since)
        for name, meters in self._meters.items():
            end = self._time_for(name, now)
            elapsed = math.fsum([meter.elapsed(end) for meter in meters])
            figures[name] = min(1.0, max(0.0, elapsed / (len(meters) * worked))) if worked else 0.0
        for name, flow in self._flows.items():
            figures[name] = 3600.0 * flow.total / seconds
        for name, ratio in self._ratios.items():
            if ratio.occasions:
                figures[name] = float(ratio.hits) / float(ratio.occasions)
        return highest_of_rivals(figures)

    def _time_for(self, meter_name: str, time: float) -> float:
        return self.calendar.worked(time) if meter_name in self._in_working_time else time
