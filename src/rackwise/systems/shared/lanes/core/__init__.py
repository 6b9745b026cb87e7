"""The vehicles, lanes and pickers of such an aisle. These modules are compiled."""
