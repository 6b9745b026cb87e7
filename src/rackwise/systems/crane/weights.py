"""Finding the weights of the `weighted` rule."""

from collections.abc import Callable
from statistics import fmean

from rackwise.engine.streams import named_stream
from rackwise.systems.crane.scenario import CraneScenario

Weights = tuple[float, ...]

# shortest-leg, total-travel, fast SKUs to the front, and a near copy counted as no gain.
_STARTS = ((1.0, 1.0, 0.0, 0.0), (1.0, 1.0, 1.0, 0.0), (0.6, -0.6, 0.0, 0.0), (0.4, 0.4, 1.0, 1.0))
_SPREADS = (0.35, 0.3, 0.3, 0.25, 0.2, 0.2, 0.15, 0.15)  # one for each round
_PAIRS, _KEPT = 6, 4
_LIMITS = (1, 1, 5, 5)


def with_weights(
    scenario: CraneScenario, judge: Callable[[CraneScenario, float], float]
) -> CraneScenario:
    """Fills them in where they are needed and left out. `judge` is also told the share done.

    From the best start, each round tries random steps and their opposites, and moves to the mean
    of the best few. The differences are as small as a pilot run's noise, so following the single
    best trial would follow luck.
    """
    if scenario.control.scheduling != "weighted" or scenario.control.weights:
        return scenario

    def ranked(trials: list[Weights], done: int) -> list[Weights]:
        share = done / (len(_SPREADS) + 1)
        return sorted(trials, key=lambda w: judge(scenario.replace({"control.weights": w}), share))

    stream = named_stream(scenario.run.seed, 0, "weights")
    centre = ranked(list(_STARTS), 0)[0]
    for done, spread in enumerate(_SPREADS, 1):
        trials = []
        for _ in range(_PAIRS):
            fastest, slowest, back, regret = (spread * stream.normal() for _ in range(4))
            step = (fastest, slowest, back, back + regret / 2)  # the last two nearly cancel
            trials += [_moved(centre, step, sign) for sign in (1, -1)]
        best = ranked(trials, done)[:_KEPT]
        centre = tuple(round(fmean(weights), 2) + 0.0 for weights in zip(*best, strict=True))
    return scenario.replace({"control.weights": centre})


def _moved(weights: Weights, step: Weights, sign: int) -> Weights:
    moved = zip(weights, step, _LIMITS, strict=True)
    return tuple(round(max(-most, min(most, w + sign * d)), 2) + 0.0 for w, d, most in moved)
