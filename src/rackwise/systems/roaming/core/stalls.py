"""The watch for a deadlock. The design rules one out, and this is there in case it is wrong."""

from __future__ import annotations

from typing import Final, final

from rackwise.engine.devices import Device
from rackwise.engine.events import Actor, StallError
from rackwise.systems.roaming.core.dispatcher import Dispatcher
from rackwise.systems.roaming.core.lift import Lift
from rackwise.systems.roaming.core.outlook import NO_JOB
from rackwise.systems.roaming.core.plant import Plant
from rackwise.systems.roaming.core.shuttle import OFF_TIER, Shuttle

_INTERVAL: Final = 600.0


@final
class StallWatch(Actor):
    """Now and then, follows each shuttle's chain of waits. It must end at a device that moves."""

    def __init__(self, plant: Plant, dispatcher: Dispatcher, shuttles: list[Shuttle]) -> None:
        super().__init__(plant.clock)
        self._plant: Final = plant
        self._dispatcher: Final = dispatcher
        self._shuttles: Final = shuttles

    def wind_up(self) -> None:
        if not self.clock.is_booked(self):
            self.clock.wake(self, self.clock.now + _INTERVAL)

    def resume(self) -> None:
        plant, dispatcher = self._plant, self._dispatcher
        under_way = [shuttle for shuttle in self._shuttles if shuttle.state != OFF_TIER]
        for shuttle in under_way:
            self._follow(shuttle)
        if under_way or any(self._will_go_on(lift) for lift in plant.lifts):
            self.wind_up()
        elif any(outlook.listed for outlook in dispatcher.outlooks):
            raise StallError("retrievals wait for a shuttle, and all of these are in the sidings")

    def _will_go_on(self, device: Device) -> bool:
        """A wait for an exit ends outside the store, so it is not for this
        watch to judge.
        """
        return self.clock.is_booked(device) or (isinstance(device, Lift) and device.awaits_exit)

    def _follow(self, start: Shuttle) -> None:
        chain: list[Device] = []
        device: Device | None = start
        while device is not None and device not in chain:
            if self._will_go_on(device):
                return
            chain.append(device)
            device = device.awaits()
        names = [_label(each) for each in chain]
        names.append("a free shuttle" if device is None else device.name)
        raise StallError(f"{names[0]} waits for {', which waits for '.join(names[1:])}")


def _label(device: Device) -> str:
    if isinstance(device, Shuttle) and device.job is not NO_JOB:
        return f"{device.name} (number {device.job.number}, on tier {device.lane.tier + 1})"
    return device.name
