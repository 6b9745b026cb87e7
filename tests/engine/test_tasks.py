import pytest
from hypothesis import given
from hypothesis import strategies as st

from rackwise.engine.tasks import Task, TaskQueue


@given(st.lists(st.none() | st.integers(0, 50), min_size=40))
def test_queue_behaves_like_a_list_and_counts_who_was_passed_over(steps):
    queue, plain, passed = TaskQueue(), [], {}
    for number, step in enumerate([None] * 6 + steps):
        if step is None or not plain:
            plain.append(Task(number, True, 0, 0, 0, float(number // 2)))
            queue.push(plain[-1])
            passed[number] = 0
        else:
            index = step % len(plain)
            assert queue.find(plain[index]) == index
            for task in plain[:index]:
                passed[task.number] += task.ready < plain[index].ready
            queue.remove(plain.pop(index))
        assert list(queue) == plain
        assert [task.passed_over for task in plain] == [passed[task.number] for task in plain]


def test_queue_is_indexed_like_a_list():
    queue, tasks = TaskQueue(), [Task(number, True, 0, 0, 0, 0.0) for number in range(3)]
    assert not queue
    for task in tasks:
        queue.push(task)
    assert (len(queue), queue[0], queue[-1]) == (3, tasks[0], tasks[2])
    assert queue[1:] == tasks[1:]
    with pytest.raises(IndexError):
        queue[3]
