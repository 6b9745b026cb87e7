"""The coefficients of our estimate. benchmarks/fit_estimate.py finds their values."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Coefficients:
    pairing: float = 1.59  # tasks left behind at which a quarter of single cycles become dual
    scarcity: float = 2.14  # all shuttles are busy less often than if each were independent
    crowding: float = 1.19  # how fast the waits for the shuttle lift even out as they grow
    bursts: float = 0.57  # the weight of the requests' variance in those waits
    regularity: float = 2.25  # and the weight of their alternation
    evenness: float = 0.71  # how much lognormal gaps shorten the storage lift's queue
    company: float = 0.84  # the share of the totes that a tote meets which join its tour
