from hypothesis import given
from hypothesis import strategies as st

from rackwise.systems.shuttle.core.lanes import NO_LANE, LaneSet


@given(st.lists(st.integers(0, 70) | st.integers(0, 2999)))
def test_lane_set_behaves_like_a_sorted_set(toggles):
    lanes, plain = LaneSet(3000), set()
    for lane in toggles:
        lanes.change(lane, -1 if lane in plain else 1)
        plain ^= {lane}
        assert lanes.has(lane) == (lane in plain)
        assert [lanes.nth(index) for index in range(lanes.size)] == sorted(plain)
        assert not plain or lanes.first() == min(plain)


@given(st.sets(st.integers(0, 127)), st.integers(0, 128), st.integers(0, 128))
def test_lane_set_is_searched_within_a_range(members, start, end):
    lanes = LaneSet(128)
    for lane in members:
        lanes.change(lane, 1)
    inside = sorted(lane for lane in members if start <= lane < end) or [NO_LANE]
    assert (lanes.first_in(start, end), lanes.last_in(start, end)) == (inside[0], inside[-1])
    assert lanes.count_below(end) == sum(lane < end for lane in members)
