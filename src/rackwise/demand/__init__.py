"""The kinds of demand that ask a bare rack for loads. These modules are compiled."""
