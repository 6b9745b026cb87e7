"""The metrics that climbing robots have besides the common ones."""

from rackwise.results.metrics import declare

METRICS = (
    declare("best_tiers", "", "Best tiers"),
    declare("best_columns", "", "Best columns"),
)
