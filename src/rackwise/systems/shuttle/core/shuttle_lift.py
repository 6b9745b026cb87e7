"""The lift that takes shuttles from tier to tier."""

from __future__ import annotations

from typing import Final, cast, final

from rackwise.engine.store import Store
from rackwise.engine.world import World
from rackwise.systems.shuttle.core.aisle import Aisle
from rackwise.systems.shuttle.core.carrier import Carrier
from rackwise.systems.shuttle.core.policies import Control
from rackwise.systems.shuttle.core.shuttle import Shuttle
from rackwise.systems.shuttle.core.tier import Tier


@final
class ShuttleLift(Carrier):
    """Brings an idle shuttle to a tier that has work and none (Li, Table 4.2).

    As in section 4.5.2, the lift is reserved while the shuttle drives to the transfer station,
    and sets off only when it is there. The shuttle is busy throughout.
    """

    def __init__(self, world: World, store: Store, aisle: Aisle, control: Control) -> None:
        super().__init__(world, store, aisle, control, "shuttle_lift", "shuttle_lift")
        self.point = aisle.point(aisle.layout.columns, aisle.shuttle_lift_height)
        self._reserved: Final = world.ledger.meter("reserved.shuttle_lift")
        self._passenger: Shuttle | None = None
        self._target = aisle.tiers[0]

    def resume(self) -> None:
        if self._passenger is not None:
            self._passenger.arrive(self._target)
        self.seek_work()

    def seek_work(self) -> None:
        aisle = self.aisle
        self.idle = aisle.idle_shuttles == 0 or not aisle.waiting_tiers or self._is_futile()
        if self.idle:
            return
        source, target = self.control.transfer.choose(aisle)
        self.idle = source is target  # a fixed plan waits for a shuttle that is still at work
        if not self.idle:
            target = self._take_call(target)
            self._transfer(cast(Shuttle, source.shuttle), source, target)
            self._take_up_work_again(source)

    def _is_futile(self) -> bool:
        """Returns whether the waiting tiers have only retrievals, which the exit would refuse."""
        waiting = self.aisle.waiting_tiers
        if self.store.exits[0].is_open(self):
            return False
        if waiting[0].passed_over >= self.layout.max_wait_cycles:
            return False  # A shuttle may have broken off its work for that tier.
        return not any(tier.storages.size > 0 for tier in waiting)

    def _take_up_work_again(self, source: Tier) -> None:
        """For the shuttles that have broken off for an overdue tier."""
        aisle = self.aisle
        if source.storages.size + source.retrievals.size:
            aisle.call_for_shuttle(source)
        for tier in aisle.idle_tiers() if aisle.idle_shuttles else []:
            if tier.storages.size + tier.retrievals.size:
                cast(Shuttle, tier.shuttle).notify()

    def _take_call(self, chosen: Tier) -> Tier:
        """Returns the policy's choice, unless a tier has been passed over too often."""
        waiting = self.aisle.waiting_tiers
        if waiting[0].passed_over >= self.layout.max_wait_cycles:
            self.ledger.overruled += 1
            chosen = waiting[0]
        elif chosen.storages.size == 0 and not self.store.exits[0].is_open(self):
            for tier in reversed(waiting):
                chosen = tier if tier.storages.size else chosen
        position = waiting.index(chosen)
        for index in range(position):
            waiting[index].passed_over += 1
        return waiting.pop(position)

    def _transfer(self, shuttle: Shuttle, source: Tier, target: Tier) -> None:
        now = self.clock.now
        self._passenger = shuttle
        self._target = target
        source.has_called = False
        shuttle.drive_to_lift()
        start = self.time = shuttle.time
        self._reserved.add(now, start)
        if self.trace is not None:
            self.record("wait", start - now, "", 0, self.point)
        handling = self.layout.transfer_handling_time
        self._step(self._go_to(source), source, "move", shuttle, "wait")
        self._step(handling, source, "board", shuttle, "board")
        self._step(self._go_to(target), target, "move", shuttle, "ride")
        self._step(handling, target, "alight", shuttle, "alight")
        shuttle.busy.add(now, self.time)
        self.busy.add(start, self.time)
        self.clock.wake(self, self.time)

    def _go_to(self, tier: Tier) -> float:
        distance = tier.height - self.aisle.shuttle_lift_height
        self.aisle.shuttle_lift_height = tier.height
        return self.layout.transfer_motion.time(distance)

    def _step(
        self, seconds: float, tier: Tier, action: str, shuttle: Shuttle, shuttle_action: str
    ) -> None:
        """Plans a step that ends on the tier, for the lift and for the shuttle alike."""
        self.spend(seconds)
        shuttle.time = self.time
        if self.trace is not None:
            point = self.aisle.point(self.layout.columns, tier.height)
            place = self.aisle.place(tier, "transfer")
            self.record(action, seconds, place, 0, point)
            shuttle.record(shuttle_action, seconds, place, 0, point)
