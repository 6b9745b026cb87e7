"""How much digging is left when workstations call the easiest of a SKU's loads in an aisle."""

from statistics import fmean

from rackwise.systems.crane.scenario import CraneScenario

_POINTS = 32  # These are SKUs that stand for equal shares of the demand.


def keys_without_the_flow(scenario: CraneScenario) -> dict[str, object]:
    """Returns the keys with which a deep rack without any SKUs digs as much as this one.

    Each load of a SKU is taken to lie at any depth of a full lane, whatever the others do. Under
    same-sku, only the loads that find no lane of their own are in the way.
    """
    rack, demand, depth = scenario.rack, scenario.demand, scenario.rack.stack
    loads = demand.fill * rack.slots
    skus, skew = min(demand.skus or loads, loads), demand.skew if demand.skus else 1.0
    shares = [(point + 0.5) / _POINTS for point in range(_POINTS)]
    # A SKU's loads go with its demand, which is the slope of the curve rank^skew.
    slopes = [skew * share ** (1 - 1 / skew) for share in shares]
    copies = [max(1.0, loads / skus * slope / rack.aisles) for slope in slopes]
    buried = [behind / depth for behind in range(1, depth)]
    factor = fmean(sum(chance**count for chance in buried) for count in copies) / sum(buried)
    if scenario.control.storage != "same-sku":
        return {"estimate.relocation_factor": factor}
    # These are the lanes that the SKUs would need, and that single loads would, as shares.
    needed = demand.fill * fmean(max(depth, count + (depth - 1) / 2) / count for count in copies)
    singly = demand.fill * depth
    factor *= min(1.0, max(0.0, 1 - 1 / needed) / max(1 - 1 / singly, 1e-9))
    # The loads lie about as packed as they could, or about all over the rack.
    rule = "closest-open" if needed < (1 + demand.fill) / 2 else "emptiest-lane"
    return {"estimate.relocation_factor": factor, "control.storage": rule}
