"""A warehouse in its hall: its boxes in space, its drawings, and its replay."""
