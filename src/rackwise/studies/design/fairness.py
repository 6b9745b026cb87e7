"""What would tilt a comparison of options, other than their merits."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from rackwise.scenario.brief import Needs
from rackwise.scenario.settings import as_toml
from rackwise.studies.design.option import Option
from rackwise.systems.ideal_defaults import ideal_default_warnings

SHARED_PRICES = (
    "years",
    "interest",
    "floor_per_year",
    "wage_per_hour",
    "energy_per_kwh",
    "maintenance",
)
# Each price of equipment, and what it counts.
_PARTS = {
    "per_aisle": "aisles",
    "per_tier": "tiers",
    "per_slot": "slots",
    "per_vehicle": "vehicles",
    "per_lift": "lifts",
}
_UNPRICED = "it has no prices, and would win by that alone. Complete its scenario's [cost]."


def without_unpriced(options: Sequence[Option]) -> list[Option]:
    """Returns the options, with those that have no prices excluded if any other has them."""
    if not any(_priced_parts(option) for option in options if not option.excluded):
        return list(options)
    return [
        option if option.excluded or _priced_parts(option) else replace(option, excluded=_UNPRICED)
        for option in options
    ]


def fairness_warnings(options: Sequence[Option], needs: Needs) -> list[str]:
    warnings = [f"{o.name} is not ranked: {_UNPRICED}" for o in options if o.excluded == _UNPRICED]
    compared = [option for option in options if not option.excluded]
    for option in compared:
        prefix = f"{option.name}: " if len(options) > 1 else ""
        warnings += [prefix + text for text in ideal_default_warnings(option.base, option.vary)]
    return [
        *warnings,
        *_free_parts(compared),
        *_unlike_demand(compared, needs),
        *_unlike_costs(compared, needs),
    ]


def _priced_parts(option: Option) -> set[str]:
    """Returns the parts that the option has, and has a price for."""
    equipment = option.system.equipment(option.base)
    return {
        part
        for price, part in _PARTS.items()
        if getattr(equipment, part)
        and (getattr(option.base.cost, price) or f"cost.{price}" in option.vary)
    }


def _free_parts(options: Sequence[Option]) -> Iterator[str]:
    """Aisles and tiers are only ways to price a rack, so no option needs a price for them."""
    priced = [_priced_parts(option) for option in options]
    if options and not any(priced):
        yield "No equipment has a price, so the ranking rests on rent and wages alone."
    for option, own in zip(options, priced, strict=True):
        equipment = option.system.equipment(option.base)
        if own & {"aisles", "tiers"}:
            own = own | {"slots"}
        for part in ("slots", "vehicles", "lifts"):
            if part not in own and getattr(equipment, part) and any(part in o for o in priced):
                yield (
                    f"{option.name} gets its {part} free while another option pays for them, which"
                    f" tilts the ranking. Set its cost.per_{part.removesuffix('s')}."
                )


def _unlike_demand(options: Sequence[Option], needs: Needs) -> Iterator[str]:
    # Where the loads are given, each option pays for the slots that its own fill takes.
    for name in ("arrivals", "variability") if needs.loads else ("fill", "arrivals", "variability"):
        values = {option.name: getattr(option.base.demand, name) for option in options}
        if len(set(values.values())) > 1:
            listed = ", ".join(f"{option} {as_toml(value)}" for option, value in values.items())
            yield (
                f"The options differ in demand.{name} ({listed}), which tilts the ranking. Give"
                " them the same under the brief's [set]."
            )


def _unlike_costs(options: Sequence[Option], needs: Needs) -> Iterator[str]:
    if needs.objective != "annual_cost":
        if any(o.system.equipment(o.base).pickers for o in options):
            yield 'Pickers cost no investment. To count wages, set needs.objective = "annual_cost".'
        return
    for name in SHARED_PRICES:
        if len({getattr(option.base.cost, name) for option in options}) > 1:
            yield (
                f"The options differ in cost.{name}, which tilts the ranking. Set basis.{name} for"
                " all."
            )
    pays = [
        bool(o.base.cost.picker_per_year and (o.pick_time or o.system.equipment(o.base).pickers))
        for o in options
    ]
    if any(pays) and not all(pays):
        yield (
            "Only some options pay for pickers, which tilts the ranking. Set basis.pick_time and"
            " basis.picker_per_year, and all will."
        )
