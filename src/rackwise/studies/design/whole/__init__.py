"""Designing a whole warehouse: the rack, the fleet and the workstations together, in a hall."""
