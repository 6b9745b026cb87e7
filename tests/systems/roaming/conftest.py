import pytest

import rackwise


@pytest.fixture
def roaming():
    """Makes the example with a short run and the given changes."""
    run = {"cycles": 600, "warmup_cycles": 100, "replications": 1}
    base = rackwise.example("roaming").replace({"run": run})
    return lambda **changes: base.replace(changes)


@pytest.fixture
def loop():
    base = rackwise.example("roaming-loop").replace({"run": {"cycles": 5000, "replications": 1}})
    return lambda **changes: base.replace(changes)
