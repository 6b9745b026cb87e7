"""Random task lists, drawn as in Li, section 5.4."""

from audits.designs.li_aisles import li_aisle

COLUMNS = 200
# Problems 1a to 1d: whether any tote may take any storage slot, and the share of relocations.
PROBLEMS = {"1a": (True, 0.0), "1b": (False, 0.0), "1c": (True, 0.4), "1d": (False, 0.4)}
SIZES = [(5, 5), (5, 10), (10, 5), (10, 10)]


def one_tier():
    """The lifts take no time, so the plan is that of the shuttle alone."""
    return whole_aisle(1, 1).replace({"tote_lifts.handling_time": 0})


def whole_aisle(tiers, shuttles):
    return li_aisle(tiers, COLUMNS, shuttles, "max")


def draw_tasks(random, tiers, storages, retrievals, relocations, columns=COLUMNS):
    """Every slot is as likely as any other, and no two share a lane."""
    free = {
        tier: [f"A1.T{tier}.C{column}.{side}" for column in range(1, columns + 1) for side in "LR"]
        for tier in range(1, tiers + 1)
    }

    def slot(tier, depth=None):
        lane = free[tier].pop(random.randrange(len(free[tier])))
        return lane + (depth or random.choice("12"))

    tasks = [{"kind": "storage", "slot": slot(random.randint(1, tiers))} for _ in range(storages)]
    blocked = set(random.sample(range(retrievals), relocations))
    for number in range(retrievals):
        tier = random.randint(1, tiers)
        tasks.append({"kind": "retrieval", "slot": slot(tier, "2" if number in blocked else None)})
        if number in blocked:
            tasks[-1]["relocate_to"] = slot(tier)
    return tasks


def draw_for_one_tier(random, storages, retrievals, relocations, columns=COLUMNS):
    """The shuttle starts at the buffers or, as often, at any column."""
    tasks = draw_tasks(random, 1, storages, retrievals, relocations, columns)
    if random.random() < 0.5:
        tasks.append({"kind": "shuttle", "slot": f"A1.T1.C{random.randint(1, columns)}.L1"})
    return tasks
