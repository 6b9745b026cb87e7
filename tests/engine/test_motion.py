import math

import pytest

from rackwise.engine.motion import Motion


@pytest.mark.parametrize(
    ("speed", "acceleration", "deceleration", "distance", "seconds"),
    [
        (4, 2, 2, 0, 0),
        (4, 2, 2, 2, 2),  # 1 m and 1 s up to 2 m/s, and the same down
        (4, 2, 2, 8, 4),  # just reaches top speed
        (4, 2, 2, 28, 9),  # and then 20 m in 5 s
        (4, 2, 1, 3, 3),  # 1 m in 1 s up, 2 m in 2 s down
        (4, 2, 1, 20, 8),  # 4 m in 2 s, 8 m in 2 s, 8 m in 4 s
        (4, 2, 1, -20, 8),
        (2, math.inf, math.inf, 7, 3.5),
    ],
)
def test_travel_time_matches_sums_done_by_hand(
    speed, acceleration, deceleration, distance, seconds
):
    assert Motion(speed, acceleration, deceleration).time(distance) == pytest.approx(seconds)
