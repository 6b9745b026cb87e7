"""Compares rackwise's figures with those of the SimPy model."""

import sys

from audits.agreement import DESIGNS, compare, tolerance


def main():
    worst = {0.02: 0.0, 0.05: 0.0}
    for design in DESIGNS:
        print(f"{design.tiers} x {design.columns}, {design.shuttles} shuttles, {design.rate}/h")
        for name, (ours, theirs) in compare(design, hours=240, replications=5).items():
            gap = ours / theirs - 1
            worst[tolerance(name)] = max(worst[tolerance(name)], abs(gap))
            print(f"  {name:28} rackwise {ours:8.3f}  SimPy {theirs:8.3f}  {gap:+.2%}")
    print(f"largest gap: utilization {worst[0.02]:.2%}, mean cycle time {worst[0.05]:.2%}")
    return 1 if any(gap > allowed for allowed, gap in worst.items()) else 0


if __name__ == "__main__":
    sys.exit(main())
