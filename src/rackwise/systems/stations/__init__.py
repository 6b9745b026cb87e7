"""What climbing robots and lift-riding shuttles share: each takes its tote to a pick station."""
