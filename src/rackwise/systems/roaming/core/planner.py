"""A shuttle's whole way over a tier, in sequence (Lienert and Günthner, sections 3.2 and 3.4)."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from rackwise.engine.events import NEVER
from rackwise.routing.backward import BackwardSearch
from rackwise.routing.route import Run
from rackwise.routing.search import Search
from rackwise.routing.timetable import NO_STAY, Timetable
from rackwise.systems.roaming.core.lane import Lane
from rackwise.systems.roaming.core.site import Landing, Site


@final
class Journey:
    """One leg for each slot, and one up to the lane."""

    def __init__(self) -> None:
        self.alight = 0.0
        self.legs: list[list[Run]] = []
        self.arrival = 0.0
        self.held_back = 0.0  # by how much the sequence makes it later


@final
class Planner:
    """Routes leg by leg, each as early as can be. If a leg finds no way on, the leg before it
    tries its next arrival; in the last resort, the shuttle stays in the lift for longer.
    """

    def __init__(self, site: Site, order: str) -> None:
        self._site: Final = site
        self._by_routing: Final = order == "routing"
        self._by_clearance: Final = order == "clearance"
        self._searches: Final = [Search(site.track) for _leg in range(3)]
        self._backward: Final = BackwardSearch(site.track)
        self._table = Timetable(0)
        self._goal = site.landings[0]
        self._stops: list[int] = []
        self._cleared = 0.0  # when the shuttle may leave its last slot
        self._enter_after = 0.0  # the lane

    def plan(
        self, table: Timetable, now: float, entry: Landing, stops: list[int], lane: Lane
    ) -> Journey:
        journey, goal = Journey(), lane.landing
        self._table, self._goal, self._stops = table, goal, stops
        self._enter_after, self._cleared = lane.admit(), -NEVER
        in_turn = max(self._enter_after, table.free_for_good(goal.tail))
        if self._by_clearance:
            self._enter_after, self._cleared = in_turn, lane.last_arrival
        self._route(journey, now, entry)
        if self._by_clearance:
            journey.held_back = max(0.0, self._cleared - self._loaded())
        elif self._by_routing and self._searches[len(stops)].found.deadline < NEVER:
            early, self._enter_after = journey.arrival, in_turn
            self._fall_in_behind(journey, now, entry)
            journey.held_back = journey.arrival - early
        lane.last_arrival = journey.arrival
        return journey

    def _fall_in_behind(self, journey: Journey, now: float, entry: Landing) -> None:
        """Routes the last leg backwards, so that the shuttle waits in its aisle.

        Where the paper tries a second later until that works, a forward search names the first
        arrival that will.
        """
        track, last = self._site.track, len(self._stops)
        last_cell = track.runs(self._searches[last].found.axis).rise[1]
        if self._route_back(journey, self._enter_after + last_cell):
            return
        halt = self._searches[last - 1].found
        if self._route_on(last, halt.place, halt.axis, self._loaded()):
            self._take_legs(journey)
        else:
            self._route(journey, now, entry)
        self._route_back(journey, journey.arrival)

    def _route_back(self, journey: Journey, arrival: float) -> bool:
        halt, tail = self._searches[len(self._stops) - 1].found, self._goal.tail
        window = (self._enter_after, arrival)
        runs = self._backward.runs(self._table, halt, self._loaded(), tail, window)
        if runs is None:
            return False
        journey.legs[-1], journey.arrival = runs, runs[-1].arrival(self._site.track)
        return True

    def _loaded(self) -> float:
        return self._searches[len(self._stops) - 1].found.time + self._site.handling_time

    def _route(self, journey: Journey, now: float, entry: Landing) -> None:
        table = self._table
        while True:
            journey.alight = table.earliest_start(entry.exit, now, entry.drive_off)
            ready = journey.alight + entry.drive_off
            if self._route_on(0, entry.exit, entry.exit_axis, ready):
                self._take_legs(journey)
                return
            closing = table.closing(entry.exit, ready)
            assert closing != NO_STAY, "once all others have gone, there is a way"
            now = table.end[closing]

    def _route_on(self, leg: i64, origin: i64, axis: i64, ready: float) -> bool:
        search, handling = self._searches[leg], self._site.handling_time
        search.start(self._table, origin, axis, ready, NEVER)
        if leg == len(self._stops):
            search.aim(self._goal.tail, self._enter_after, NEVER)
            return search.advance(self._goal.tail_time, -NEVER)
        search.aim(self._stops[leg], -NEVER, NEVER)
        until = self._cleared if leg == len(self._stops) - 1 else -NEVER
        while search.advance(handling, until):
            halt = search.found
            if self._route_on(leg + 1, halt.place, halt.axis, max(halt.time + handling, until)):
                return True
        return False

    def _take_legs(self, journey: Journey) -> None:
        journey.legs = [self._searches[leg].runs() for leg in range(len(self._stops) + 1)]
        journey.arrival = self._searches[len(self._stops)].found.time
