from hypothesis import given
from hypothesis import strategies as st

from rackwise.systems.shuttle.core.lanes import LaneSet


@given(st.lists(st.integers(0, 70) | st.integers(0, 2999)))
def test_lane_set_behaves_like_a_sorted_set(toggles):
    lanes, plain = LaneSet(3000), set()
    for lane in toggles:
        lanes.change(lane, -1 if lane in plain else 1)
        plain ^= {lane}
        assert lanes.has(lane) == (lane in plain)
        assert [lanes.nth(index) for index in range(lanes.size)] == sorted(plain)
        assert not plain or lanes.first() == min(plain)
