"""Whether a tour is zoned, and what the open orders cost (Azadeh, section 4.7)."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from rackwise.engine.ledger import Ledger


@final
class Zoning:
    """Without a `table`, orders of up to `zoned_up_to` lines are zoned.

    The table says whether to zone from now on: by small orders, by large ones, and by whether
    tours are zoned so far. No order is turned away. One that finds `most_open` ahead of it is
    charged as postponed, and still picked.
    """

    def __init__(
        self,
        ledger: Ledger,
        zoned_up_to: i64,
        table: list[bool],
        small_lines: i64,
        most_open: i64,
        costs: tuple[float, float, float],
    ) -> None:
        self._zoned_up_to = zoned_up_to
        self._table: Final = vec[bool](table)
        self._small_lines: Final = small_lines
        self._most_open: Final = most_open
        self._waiting_cost: Final = costs[0] / 3600.0
        self._postponement_cost: Final = costs[1]
        self._switch_cost: Final = costs[2]
        self._small: i64 = 0
        self._large: i64 = 0
        self._cost: Final = ledger.flow("operating_cost")
        self._postponed: Final = ledger.ratio("postponed_ratio")
        self._switches: Final = ledger.flow("switches") if table else None

    def is_zoned(self, lines: i64) -> bool:
        return lines <= self._zoned_up_to

    def arrive(self, lines: i64) -> None:
        is_postponed = self._small + self._large >= self._most_open
        self._postponed.add(is_postponed)
        self._cost.add(self._postponement_cost if is_postponed else 0.0)
        self._count(lines, 1)

    def leave(self, lines: i64, seconds: float) -> None:
        self._cost.add(self._waiting_cost * seconds)
        self._count(lines, -1)

    def _count(self, lines: i64, step: i64) -> None:
        if lines <= self._small_lines:
            self._small += step
        else:
            self._large += step
        switches = self._switches
        if switches is None:
            return
        small, large, most = self._small, self._large, self._most_open
        if small + large > most:  # the same mix at the table's edge
            small = (2 * small * most + small + large) // (2 * (small + large))
            large = most - small
        was_zoned = self._zoned_up_to > 0
        if self._table[2 * (small * (most + 1) + large) + i64(was_zoned)] != was_zoned:
            self._zoned_up_to = i64(0) if was_zoned else i64(1) << 40
            switches.add(1.0)
            self._cost.add(self._switch_cost)
