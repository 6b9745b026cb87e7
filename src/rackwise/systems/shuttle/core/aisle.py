"""The state of an aisle that its devices share."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64, u8

from rackwise.engine.assortment import Assortment
from rackwise.engine.demand import most_loads
from rackwise.engine.devices import Device
from rackwise.engine.events import Clock
from rackwise.engine.tasks import Task, TaskQueue
from rackwise.engine.trace import Point, to_millionths
from rackwise.systems.shuttle.core.agenda import Agenda
from rackwise.systems.shuttle.core.layout import Layout
from rackwise.systems.shuttle.core.tier import Tier
from rackwise.systems.shuttle.core.zones import Zoning


@final
class Aisle:
    """An aisle as policies see it."""

    def __init__(
        self, index: i64, layout: Layout, zoning: Zoning, assortment: Assortment, clock: Clock
    ) -> None:
        tiers = len(layout.tier_levels)
        self.slots: Final[i64] = tiers * 2 * layout.columns * layout.depth
        slot_of_tote = vec[i32]([0] * most_loads(self.slots))
        self.tier_of_tote: Final = vec[i32]([0] * most_loads(self.slots))
        self.tiers: Final = vec[Tier](
            [
                Tier(tier, layout, zoning.of_tier(tier), assortment, slot_of_tote)
                for tier in range(tiers)
            ]
        )
        self.zoning: Final = zoning
        self.assortment: Final = assortment
        self.agenda: Agenda | None = None
        self.room: i64 = tiers * self.tiers[0].room
        self.name: Final = f"A{index + 1}"
        self.layout: Final = layout
        self.clock: Final = clock
        self.incoming: Final = TaskQueue()
        self.outgoing: Final = TaskQueue()
        self.waiting_tiers: Final[list[Tier]] = []
        self.idle_shuttles: i64 = layout.shuttles
        self.retrieval_lift_height = 0.0
        self.shuttle_lift_height = layout.tier_levels[0]
        self.storage_lift: Device | None = None
        self.retrieval_lift: Device | None = None
        self.shuttle_lift: Device | None = None
        self._y: Final = round(float(index) * layout.aisle_pitch, 6)

    @property
    def now(self) -> float:
        return self.clock.now

    def pickups(self) -> list[Task]:
        """Returns the first tote of each output buffer, longest waiting first."""
        firsts = []
        seen = vec[u8]([0] * len(self.tiers))
        for index in range(self.outgoing.size):
            task = self.outgoing.at(index)
            if not seen[task.tier]:
                seen[task.tier] = 1
                firsts.append(task)
        return firsts

    def idle_tiers(self) -> list[Tier]:
        """The tiers on which a shuttle stands with nothing to do."""
        return [tier for tier in self.tiers if tier.shuttle is not None and tier.shuttle.idle]

    def transfer_time(self, source: Tier, target: Tier) -> float:
        """The seconds until the shuttle of one tier would have alighted on the other."""
        height = self.shuttle_lift_height
        return self.layout.transfer_time(source.shuttle_column, height, source.index, target.index)

    def classify(self, task: Task) -> None:
        """Gives the tote the zone of its SKU or, if that is full, the nearest one with room."""
        if self.zoning.count == 1:
            return
        own = self.zoning.zone_of(task.sku)
        for step in range(2 * self.zoning.count):
            task.zone = own + (step + 1) // 2 if step & 1 else own - step // 2
            if 0 <= task.zone < self.zoning.count and self.room_for(task):
                return

    def room_for(self, task: Task) -> i64:
        if self.zoning.count == 1:
            return self.room
        room: i64 = 0
        for tier in self.tiers:
            room += tier.room_for(task)
        return room

    def assign(self, task: Task, tier: Tier) -> None:
        """Promises the tote a slot on the tier. Which one is decided when a shuttle takes it."""
        task.tier = tier.index
        self.tier_of_tote[task.load] = i32(tier.index)
        tier.promise(task)
        self.room -= 1

    def release(self, tier: Tier) -> None:
        """A tote has left the tier."""
        tier.room += 1
        self.room += 1
        if self.room == 1 and self.storage_lift is not None:
            self.storage_lift.notify()

    def hand_to_shuttle(self, task: Task, tier: Tier) -> None:
        task.ready = self.clock.now
        if self.agenda is None:
            self.offer(task, tier)
        else:
            for free in self.agenda.arrive(task, tier):
                self.offer(free, tier)

    def follow_up(self, task: Task, tier: Tier, is_relocation: bool) -> None:
        """Offers the listed tasks that waited for this job."""
        if self.agenda is not None:
            for free in self.agenda.taken(task, tier, is_relocation):
                self.offer(free, tier)

    def offer(self, task: Task, tier: Tier) -> None:
        """Puts the task among those from which the tier's shuttle chooses."""
        if task.is_retrieval:
            tier.request(tier.slot_of(task))
        (tier.retrievals if task.is_retrieval else tier.storages).push(task)
        if tier.shuttle is not None:
            tier.shuttle.notify()
        elif not tier.has_called:
            self.call_for_shuttle(tier)
        elif not task.is_retrieval:  # The lift may have been waiting for the exit to open.
            self.call_shuttle_lift()

    def call_for_shuttle(self, tier: Tier) -> None:
        tier.has_called = True
        tier.passed_over = 0
        tier.called_at = self.clock.now
        self.waiting_tiers.append(tier)
        self.call_shuttle_lift()

    def hand_to_lift(self, task: Task) -> None:
        task.ready = self.clock.now
        task.passed_over = 0
        self.outgoing.push(task)
        if self.retrieval_lift is not None:
            self.retrieval_lift.notify()

    def call_shuttle_lift(self) -> None:
        if self.shuttle_lift is not None:
            self.shuttle_lift.notify()

    def point(self, column: i64, height: float) -> Point:
        return (to_millionths(self.layout.positions[column]), self._y, to_millionths(height))

    def place(self, tier: Tier, spot: str) -> str:
        return f"{self.name}.T{tier.index + 1}.{spot}"
