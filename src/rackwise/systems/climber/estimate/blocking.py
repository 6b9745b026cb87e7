"""What blocking on the loop costs. The factors are fitted to the simulation.

Blocking is an extra delay in each cycle that grows with the throughput. The robots that are in
that delay are missing from the network without blocking, which settles the throughput.
"""

import math
import tomllib
from collections.abc import Callable, Mapping
from functools import cache
from importlib.resources import files

from rackwise.queueing.curves import curve_of
from rackwise.queueing.roots import crossing
from rackwise.systems.climber.estimate.network import network_of, times_of
from rackwise.systems.climber.scenario import ClimberScenario

Factors = Mapping[str, float]
# From the rate, and the share of it that is due to the other robots.
Delay = Callable[[float, float], float]
_ENDLESS = 1e9


@cache
def fitted_factors() -> dict[str, Factors]:
    return tomllib.loads(files(__package__).joinpath("factors.toml").read_text("utf-8"))


def blocked_curve(aisle: ClimberScenario, robots: int, factors: Factors) -> list[float]:
    """Returns the throughput of 0, 1, 2, ... robots."""
    solve = blocked_throughput(aisle, robots, factors)
    return curve_of(solve, robots, min(network_of(aisle).bounds.values()))


def blocked_throughput(
    aisle: ClimberScenario, most_robots: int, factors: Factors
) -> Callable[[int], float]:
    waits = aisle.control.blocking == "wait"
    delay = (_waiting if waits else _recirculating)(aisle, factors)
    free = network_of(aisle, waits or aisle.buffer > 0).curve(most_robots + most_robots // 8 + 2)

    def solve(robots: int) -> float:
        most = min(free[robots], network_of(aisle).throughput(1) * robots)

        def excess(share: float) -> float:
            rate = share * most
            left = max(0.0, robots - rate * delay(rate, (robots - 1) / robots))
            whole = int(left)
            return share - (free[whole] + (left - whole) * (free[whole + 1] - free[whole])) / most

        return most * crossing(excess, 0.9, 0.0, 1.0, 1e-7)

    return solve


def _burstiness(aisle: ClimberScenario, rate: float) -> float:
    """Returns a factor for how unevenly the robots set off.

    Busy pickers pass their variability on to the robots that set off.
    """
    stations = aisle.stations
    busy = min(1.0, rate * stations.pick_time / stations.pickers / stations.per_aisle)
    return 1 + 0.9 * busy * (stations.variability**2 - 1) / math.sqrt(stations.pickers)


def _waiting(aisle: ClimberScenario, factors: Factors) -> Delay:
    """Returns the delay of a cycle if robots wait for a taken column.

    The top row is one more queue. A robot takes its headway of it, and a share of its wait for a
    column: the share in which it holds up others who would not have had to wait anyway.
    """
    times, columns, stations = times_of(aisle), aisle.rack.columns, aisle.stations.per_aisle
    column, headway, buffer = times.column.mean, times.headway, aisle.buffer
    residual = column * (1 + times.column.scv) / 2
    row = headway * columns / column
    share = factors["share"] * (1 - 1 / columns) ** factors["few"] * columns ** factors["columns"]
    share *= (1 + row) ** factors["row"] * (factors["second_station"] if stations > 1 else 1)
    share *= factors["buffered"] ** min(buffer, 1) * factors["buffer"] ** buffer

    def delay(rate: float, others: float) -> float:
        taken = min(1.0, rate * column / columns)
        held = share * residual * taken ** (factors["taken"] + factors["queue"] * buffer)
        busy = rate / stations * (factors["headway"] * headway + held)
        if busy >= 1:
            return _ENDLESS
        square = factors["wait"] * held * residual + factors["merge"] * headway**2
        square += factors["both"] * held * headway
        square *= _burstiness(aisle, rate) ** factors["bursts"]
        growth = -math.log1p(-busy) / max(busy, 1e-12)
        return float(others ** factors["others"] * rate / stations * square * growth)

    return delay


def _recirculating(aisle: ClimberScenario, factors: Factors) -> Delay:
    """Returns the delay of a cycle if robots go round again at a taken column.

    A robot that comes round again is likelier to be turned away than a new one, since those that
    were turned away with it come back with it.

    All of them count against what the loop can carry.
    """
    times, columns, buffer = times_of(aisle), aisle.rack.columns, aisle.buffer
    column, headway, trip = times.column.mean, times.headway, times.round_trip
    in_line = factors["saved"] * column * (1 + times.column.scv) / 2 * min(buffer, 1)
    jam = factors["restart_jam" if aisle.robots.acceleration else "jam"]

    def delay(rate: float, others: float) -> float:
        taken = others * rate * column / columns
        if rate * column >= columns:
            return _ENDLESS
        first = taken * (factors["buffer"] * taken ** factors["queue"]) ** buffer
        again = 1 - (1 - taken) ** (1 + factors["convoy"] + factors["crowd"] * taken)
        again *= (factors["again"] * taken ** factors["again_queue"]) ** buffer
        first *= _burstiness(aisle, rate) ** factors["bursts"]
        trips = first / max(1e-9, 1 - again)
        traffic = rate * headway * (1 / aisle.stations.per_aisle + trips) * others
        if jam * traffic >= 1:
            return _ENDLESS
        return float(trips * max(0.0, trip - in_line))

    return delay
