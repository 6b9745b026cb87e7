"""The coefficients of our estimate. benchmarks/fit_estimate.py finds their values."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Coefficients:
    pairing: float = 1.58  # tasks left behind at which a quarter of single cycles become dual
    singles: float = 0.07  # how much of the single cycles remains in a long queue
    scarcity: float = 1.77  # all shuttles are busy less often than if each were independent
    recovery: float = 0.46  # how far the others finish their work during a transfer
    crowding: float = 1.34  # how fast the waits for the shuttle lift even out as they grow
    bursts: float = 0.61  # the weight of the requests' variance in those waits
    regularity: float = 2.01  # and the weight of their alternation
    evenness: float = 0.72  # how much lognormal gaps shorten the storage lift's queue
    company: float = 0.84  # the share of the totes that a tote meets which join its tour
