"""What the devices of a shuttle aisle have in common."""

from __future__ import annotations

from typing import Final

from rackwise.engine.devices import Device
from rackwise.engine.store import Store
from rackwise.engine.tallies import Meter
from rackwise.engine.tasks import Task
from rackwise.engine.world import World
from rackwise.systems.shuttle.core.aisle import Aisle
from rackwise.systems.shuttle.core.buffer import Buffer
from rackwise.systems.shuttle.core.policies import Control


class Carrier(Device):
    """A shuttle or a lift. `group` names its metrics."""

    def __init__(
        self, world: World, store: Store, aisle: Aisle, control: Control, group: str, name: str
    ) -> None:
        busy = world.ledger.meter(f"utilization.{group}")
        super().__init__(aisle.clock, f"{aisle.name}.{name}", busy, world.trace)
        self.store: Final = store
        self.aisle: Final = aisle
        self.layout: Final = aisle.layout
        self.control: Final = control
        self.ledger: Final = world.ledger
        self.blocked = Meter()

    def on_board(self) -> list[Task]:
        """Returns the tasks that the device has taken and not yet handed on."""
        return []

    def claim_place(self, buffer: Buffer) -> bool:
        """Takes a place in the buffer on arrival, or else arranges to be resumed to try again."""
        if buffer.has_place(self.time):
            buffer.put()
            return True
        if self.time > self.clock.now:
            self.commit()
        else:
            self.blocked.begin(self.time)
            buffer.wake_when_free(self)
        return False

    def end_wait(self, place: str, task: Task) -> None:
        """Books the wait at a full buffer, if there was one."""
        if self.blocked.is_running():
            self.blocked.end(self.time)
            self.record("wait", self.time - self.blocked.start, place, task.number, self.point)
