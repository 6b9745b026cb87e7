"""What the tests and the benchmarks share: checkers of traces, peer models and designs to try."""
