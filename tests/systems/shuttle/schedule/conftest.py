import pytest
from audits import plan_audit, trace_audit

import rackwise


@pytest.fixture(scope="session")
def planned(tmp_path_factory):
    """Schedules the tasks, and puts the plan through the independent checker."""
    trace = tmp_path_factory.mktemp("plan") / "trace.csv"

    def planned(scenario, tasks, any_slot=False, **options):
        plan = rackwise.schedule(scenario, tasks, any_slot=any_slot, trace=trace, **options)
        plan_audit.audit(trace_audit.read_trace(trace), plan.to_dict(), tasks, any_slot)
        return plan

    planned.trace = trace
    return planned
