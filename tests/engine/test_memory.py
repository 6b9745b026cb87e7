"""Compiled objects are freed without harm to their neighbours."""

import gc
import os
import subprocess
import sys

from rackwise.engine.tasks import NO_TASK
from rackwise.routing.route import Run

# Python puts off the freeing of deeply nested objects, and notes that in the collector's header.
LONG_QUEUE = """
from librt.vecs import vec
from mypy_extensions import i32
from rackwise.flow.orders import Order
from rackwise.flow.trips import Line

first = None
for _ in range(500):
    line = Line(Order(vec[i32]([1]), vec[i32]([1]), 0, 0.0, 0.0), 0, 0.0)
    line.behind, first = first, line
del line, first
"""


def test_a_long_queue_of_lines_is_freed_without_overwriting_other_memory():
    debugging = os.environ | {"PYTHONMALLOC": "debug"}
    line = [sys.executable, "-c", LONG_QUEUE]
    done = subprocess.run(line, env=debugging, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr


def test_tasks_and_routes_have_the_collectors_header():
    has_header = 1 << 14  # Py_TPFLAGS_HAVE_GC
    assert gc.is_tracked(NO_TASK)
    assert Run.__flags__ & has_header
