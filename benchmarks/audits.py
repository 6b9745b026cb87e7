"""Makes the tests' package `audits` available to the scripts in this folder."""

from pathlib import Path

__path__ = [str(Path(__file__).parents[1] / "tests" / "audits")]
