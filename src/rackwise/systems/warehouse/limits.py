"""What limits a warehouse: a kind of storage device, or a part of the flow."""

from collections.abc import Mapping

WORKSTATIONS, CONVEYOR, STOCK = "workstations", "conveyor", "stock"
CALLED_LOADS, ORDER_SLOTS, WAVES = "called_loads", "order_slots", "waves"
_FLOW_DEVICES = (WORKSTATIONS, CONVEYOR, "goods_in")
_FULL, _SATURATED = 0.95, 0.85  # busy shares
_UNEVEN = 0.1  # between the busiest aisle's share and the mean
_MANY_LAPS = 0.5


def busiest_in_the_rack(figures: Mapping[str, float]) -> str:
    """Returns the busiest kind of storage device. Time in a queue for another does not count."""
    kinds = [name.partition(".")[2] for name in figures if name.startswith("utilization.")]
    return max(
        (kind for kind in kinds if kind not in _FLOW_DEVICES),
        key=lambda kind: figures[f"utilization.{kind}"] - figures.get(f"queued.{kind}", 0.0),
    )


def overworked_aisle(figures: Mapping[str, float]) -> str | None:
    """Returns the kind of device that is saturated in one aisle, and far from it on average."""
    shares = {
        name.removeprefix("busiest_aisle."): share
        for name, share in figures.items()
        if name.startswith("busiest_aisle.") and share >= _SATURATED
    }
    if not shares or figures[f"utilization.{busiest_in_the_rack(figures)}"] >= _SATURATED:
        return None
    kind = max(shares, key=lambda kind: shares[kind] - figures.get(f"queued.{kind}", 0.0))
    return kind if shares[kind] - figures[f"utilization.{kind}"] >= _UNEVEN else None


def waves_are_to_blame(figures: Mapping[str, float], on_time: float) -> bool:
    """Returns whether too many orders are late, and most of these were so before their wave."""
    late = 1 - figures.get("on_time_ratio", 1.0)
    return late > 1 - on_time and 2 * figures.get("released_late_ratio", 0.0) > late


def saturated(busy: Mapping[str, float]) -> str | None:
    """Returns the part that is the limit by its busy share alone, if any is.

    Pickers who never wait come first, since vehicles can be busy all the time and yet do more.
    """
    busiest = WORKSTATIONS if busy[WORKSTATIONS] >= _FULL else max(busy, key=busy.__getitem__)
    return busiest if busy[busiest] >= _SATURATED else None


def limit_of_the_flow(figures: Mapping[str, float], device: str, storage: float) -> str:
    """Returns the bottleneck. `device` limits the rack, which is busy for the share `storage`.

    Whatever is saturated is the limit, if only in one aisle. If nothing is, but the pickers spend
    most of their spare time held back, the limit is what holds them back. Otherwise it is what is
    busiest.
    """
    picking, laps = figures["utilization.workstations"], figures.get("extra_laps", 0.0)
    on_the_loop = figures.get("utilization.conveyor", 0.0)
    busy = {
        WORKSTATIONS: picking,
        device: storage,
        CONVEYOR: on_the_loop / (1 + laps),  # Loads circle because something else is full.
        STOCK: figures.get("utilization.goods_in", 0.0),
    }
    if limit := saturated(busy) or overworked_aisle(figures):
        return limit
    held = {cause: figures[f"starved_by.{cause}"] for cause in (STOCK, CALLED_LOADS, ORDER_SLOTS)}
    held[CONVEYOR] = figures["blocked.workstations"]
    if sum(held.values()) <= (1 - picking) / 2:
        return max(busy, key=busy.__getitem__)
    cause = max(held, key=held.__getitem__)
    is_jammed = on_the_loop >= _SATURATED or laps >= _MANY_LAPS
    return CONVEYOR if is_jammed and cause != STOCK else cause
