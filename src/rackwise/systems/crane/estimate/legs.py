"""The legs of a crane's cycles."""

from dataclasses import dataclass

from rackwise.queueing.moments import Moments
from rackwise.systems.crane.estimate.ages import Array
from rackwise.systems.crane.estimate.face import Face, Sample, moments_of


@dataclass(frozen=True)
class Legs:
    """Seconds of travel. Retrievals have legs of their own, since they may choose their load.

    Attributes:
        out: From the I/O point to a storage.
        between: From one storage to another.
        onward: From a slot to the retrieval that was chosen from there.
        back: From that retrieval to the I/O point.
        lone: From the I/O point to a retrieval that was chosen from there.
        echo: How much longer `onward` and `back` get with each second of `out`.
        covariance: What the dependence of these three adds to the variance of their sum.
        to_middle: The mean from a storage to the middle of the rack.
        middle_to_io: From there to the I/O point.
    """

    out: Moments
    between: Moments
    onward: Moments
    back: Moments
    lone: Moments
    echo: float
    covariance: float
    to_middle: float
    middle_to_io: float


def plain_legs(face: Face, shares: Array, sample: Sample) -> Legs:
    """Returns the legs between independent visits to the actual slots."""
    out, between = moments_of(face.from_io, shares), face.between(shares)
    deviations = sample.out - sample.out.mean()
    echo = float(deviations @ sample.between.mean(axis=1) / max(deviations @ deviations, 1e-9))
    covariance = 4 * echo * out.variance
    to_middle = moments_of(face.from_middle, shares).mean
    return Legs(out, between, between, out, out, echo, covariance, to_middle, face.to_middle)
