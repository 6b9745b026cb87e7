"""The busiest 60 minutes of an order file, wherever they start."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rackwise.orders.lines import OrderLines


def busiest_hour(orders: "OrderLines", in_orders: bool) -> int:
    """Returns the most lines, or orders, of any 60 minutes. A clock hour could halve a peak."""
    seconds = (orders.baskets() if in_orders else orders.frame)["seconds"]
    # The margin keeps rounding from deciding about two lines that are exactly an hour apart.
    counts = seconds.search_sorted(seconds + 3599.9999) - seconds.search_sorted(seconds, "left")
    return int(counts.sort()[-1])
