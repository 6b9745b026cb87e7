import pytest
from audits.designs.crane_tables import configuration


@pytest.fixture
def paper():
    """Makes the paper's rack of 600 slots, with the SKUs of one of its tables."""
    return lambda table="Table 6", **changes: configuration(table, **changes)
