"""The metrics that a shuttle system has besides the common ones."""

from rackwise.results.metrics import declare
from rackwise.scenario.units import SHARE

METRICS = (
    declare("relocation_ratio", SHARE, "Retrievals with a relocation"),
    declare("transfer_ratio", SHARE, "Tasks after a change of tier"),
)
