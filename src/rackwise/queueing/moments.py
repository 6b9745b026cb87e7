"""The mean and variance of a duration."""

from __future__ import annotations

from typing import Final, final


@final
class Moments:
    def __init__(self, mean: float, variance: float = 0.0) -> None:
        self.mean: Final = mean
        self.variance: Final = variance

    def __add__(self, other: Moments) -> Moments:
        """Returns the moments of the sum of two independent durations."""
        return Moments(self.mean + other.mean, self.variance + other.variance)

    def scaled(self, factor: float) -> Moments:
        return Moments(factor * self.mean, factor * factor * self.variance)

    def mixed(self, other: Moments, share: float) -> Moments:
        """Returns the moments of a duration that is the other one in the given share of cases."""
        gap = other.mean - self.mean
        within = (1.0 - share) * self.variance + share * other.variance
        return Moments(self.mean + share * gap, within + share * (1.0 - share) * gap * gap)

    @property
    def square(self) -> float:
        """The mean of the square."""
        return self.variance + self.mean * self.mean

    @property
    def scv(self) -> float:
        """The squared coefficient of variation."""
        squared_mean = self.mean * self.mean  # this is zero for a tiny mean too
        return self.variance / squared_mean if squared_mean else 0.0
