"""Policies that make any legal choice, to reach states that our own rules avoid."""

from rackwise import shuttle


def pick(policy, options):
    return options[policy.random.below(len(options))]


class AnyTier(shuttle.TierChoicePolicy):
    def choose(self, aisle, task):
        return pick(self, [tier for tier in aisle.tiers if tier.room_for(task)])


class AnySlot(shuttle.StoragePolicy):
    def choose(self, tier, task):
        return pick(self, tier.open_slots(task))


class AnyRelocation(shuttle.RelocationPolicy):
    def choose(self, tier, blocker):
        return pick(self, tier.open_slots(blocker))


class AnyTask(shuttle.SchedulingPolicy):
    relocates_apart = True

    def choose(self, tier):
        return pick(self, [*tier.retrievals, *list(tier.storages)[:1]])


class AnyPickup(shuttle.RetrievalLiftPolicy):
    def choose(self, aisle):
        return pick(self, aisle.pickups())


class AnyTransfer(shuttle.TransferPolicy):
    def choose(self, aisle):
        return pick(self, aisle.idle_tiers()), pick(self, aisle.waiting_tiers)


ALL = [AnyTier, AnySlot, AnyRelocation, AnyTask, AnyPickup, AnyTransfer]
