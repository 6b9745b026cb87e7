from hypothesis import given
from hypothesis import strategies as st

from rackwise.engine.index_set import NO_INDEX, IndexSet


@given(st.lists(st.integers(0, 70) | st.integers(0, 2999)))
def test_index_set_behaves_like_a_sorted_set(toggles):
    numbers, plain = IndexSet(3000), set()
    for number in toggles:
        numbers.change(number, -1 if number in plain else 1)
        plain ^= {number}
        assert numbers.has(number) == (number in plain)
        assert [numbers.nth(index) for index in range(numbers.size)] == sorted(plain)
        assert not plain or numbers.first() == min(plain)


@given(st.sets(st.integers(0, 127)), st.integers(0, 128), st.integers(0, 128))
def test_index_set_is_searched_within_a_range(members, start, end):
    numbers = IndexSet(128)
    for number in members:
        numbers.change(number, 1)
    inside = sorted(number for number in members if start <= number < end) or [NO_INDEX]
    assert (numbers.first_in(start, end), numbers.last_in(start, end)) == (inside[0], inside[-1])
    assert numbers.count_below(end) == sum(number < end for number in members)
