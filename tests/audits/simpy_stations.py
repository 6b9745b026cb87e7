"""Plain SimPy models of a climber's aisle and of lift-riding shuttles, with one station.

They share no code with rackwise, and return the cycles that were finished in so many hours.
"""

import random

import simpy


def climber(scenario, hours):
    rack, robots, blocking = scenario.rack, scenario.robots, scenario.control.blocking
    tiers, columns = rack.tiers, rack.columns
    along, up = rack.column_width / robots.speed, rack.tier_height / robots.speed
    env, rng, cycles = simpy.Environment(), random.Random(1), []
    seconds = ([up] * (tiers + 1) + [along] * (columns + 1)) * 2
    cells = [simpy.Resource(env) for _ in seconds]
    sections = [simpy.Resource(env) for _ in range(columns + 1)]
    pickers = simpy.Resource(env, scenario.stations.pickers)

    def work():
        storage, retrieval = rng.randint(1, tiers), rng.randint(1, tiers)
        way = tiers + 2 - storage + abs(storage - retrieval) + retrieval
        return way * up + 2 * robots.handling_time

    def way(column):
        """The places of one cycle, each with its time."""
        cell = 1
        while True:
            yield cells[cell], seconds[cell]
            if cell == tiers + column and (blocking == "wait" or not sections[column].count):
                break
            cell = (cell + 1) % len(cells)
        yield sections[column], work()
        yield from ((place, along) for place in cells[-column:])

    def robot():
        while True:
            column = rng.randint(1, columns)
            if blocking == "none":
                yield env.timeout((2 + column) * along + tiers * up)
                with sections[column].request() as turn:
                    yield turn
                    yield env.timeout(work())
                yield env.timeout((2 + column) * along + up)
            else:
                yield env.timeout(2 * along)
                held = None
                for place, time in way(column):
                    turn = place.request()
                    yield turn
                    if held:
                        held.resource.release(held)
                    held = turn
                    yield env.timeout(time)
                held.resource.release(held)
                yield env.timeout(2 * along + up)
            with pickers.request() as turn:
                yield turn
                yield env.timeout(rng.expovariate(1 / scenario.stations.pick_time))
            cycles.append(env.now)

    for _ in range(robots.per_aisle):
        env.process(robot())
    env.run(3600 * hours)
    return len(cycles)


def avs(scenario, hours):
    rack, shuttles, lifts = scenario.rack, scenario.shuttles, scenario.lifts
    env, rng, cycles, lift_at = simpy.Environment(), random.Random(1), [], [0]
    is_discrete = lifts.kind == "discrete"
    lift = simpy.Resource(env, 1 if is_discrete else shuttles.per_aisle)
    tiers = [simpy.Resource(env) for _ in range(rack.tiers + 1)]
    pickers = simpy.Resource(env, scenario.stations.pickers)

    def ride(start, end):
        with lift.request() as turn:
            yield turn
            way = is_discrete * abs(lift_at[0] - start) + abs(start - end)
            lift_at[0] = end
            yield env.timeout(way * rack.tier_height / lifts.speed + 2 * lifts.handling_time)

    def shuttle():
        while True:
            tier = rng.randint(1, rack.tiers)
            storage, retrieval = rng.randint(1, rack.columns), rng.randint(1, rack.columns)
            if tier > 1:
                yield from ride(0, tier)
            with tiers[tier].request() as turn:
                yield turn
                way = (storage + abs(storage - retrieval) + retrieval) * rack.column_width
                yield env.timeout(way / shuttles.speed + 2 * shuttles.handling_time)
            if tier > 1:
                yield from ride(tier, 0)
            with pickers.request() as turn:
                yield turn
                yield env.timeout(rng.expovariate(1 / scenario.stations.pick_time))
            cycles.append(env.now)

    for _ in range(shuttles.per_aisle):
        env.process(shuttle())
    env.run(3600 * hours)
    return len(cycles)
