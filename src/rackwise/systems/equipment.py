"""What a design consists of."""

from dataclasses import dataclass

from rackwise.scenario.rack import Shelving


@dataclass(frozen=True)
class Equipment:
    """The counts and measures of a design, over all aisles. One without a rack has no slots."""

    stores: int  # These are the parts that have a demand of their own, which are mostly the aisles.
    aisles: int
    tiers: int
    slots: int
    usable_slots: int
    vehicles: int
    lifts: int
    length: float
    width: float
    height: float
    pickers: int = 0
    doors: int = 0  # These are the places at which loads leave the rack.
    workstations: int = 0
    conveyor: float = 0.0  # These are the metres of the loop and its spurs.
    # These count, over all vehicles, the loads and the depths that are paid as a surcharge.
    extra_loads: int = 0
    extra_depths: int = 0
    conveying_slots: int = 0

    @staticmethod
    def of(rack: Shelving, *, usable_slots: int, vehicles: int, lifts: int) -> "Equipment":
        """Returns the equipment of a rack whose aisles are all alike and stand side by side."""
        return Equipment(
            stores=rack.aisles,
            aisles=rack.aisles,
            tiers=rack.aisles * rack.tiers,
            slots=rack.slots,
            usable_slots=usable_slots,
            vehicles=vehicles,
            lifts=lifts,
            length=rack.first_column + rack.columns * rack.column_width,
            width=rack.aisles * rack.aisle_pitch,
            height=rack.height,
            doors=rack.aisles,
        )

    @property
    def has_rack(self) -> bool:
        """Whether it has slots at all. A model of times alone has none."""
        return self.slots > 0

    def loads_per_store(self, fill: float) -> int:
        """Returns how many loads each store starts with at that fill. It is at least one."""
        wanted = round(fill * self.slots / self.stores)
        return max(1, min(wanted, self.usable_slots // self.stores))

    def loads(self, fill: float) -> int:
        """Returns how many loads all stores together start with at that fill."""
        return self.stores * self.loads_per_store(fill)
