"""Vehicles that leave a pick station, work in one lane of their aisle, and come back.

A lane is a column of the rack for a climbing robot, and a tier for a shuttle that rides the lift.
"""
