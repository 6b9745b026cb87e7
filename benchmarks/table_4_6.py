"""Simulates the designs of Li's Table 4.6 at their printed rates, as long as Li did."""

import sys

from audits.designs.li_aisles import CONFIGURATIONS, RELOCATION_RATIO, allowed_utilization, li_aisle

import rackwise


def main():
    print("tiers columns shuttles rate  bottleneck      utilization  relocation ratio")
    busiest = {"tier-captive": [], "tier-to-tier": []}
    ratios, misses = [], 0
    for tiers, columns, shuttles, rate in CONFIGURATIONS:
        scenario = li_aisle(tiers, columns, shuttles, rate)
        result = rackwise.simulate(scenario.replace({"run.hours": 500, "run.warmup_hours": 100}))
        busy = result.metrics[f"utilization.{result.bottleneck}"].value
        ratio = result.metrics["relocation_ratio"].value
        low, high = allowed_utilization(tiers, shuttles)
        holds = low <= busy <= high and RELOCATION_RATIO[0] <= ratio <= RELOCATION_RATIO[1]
        misses += not holds
        busiest["tier-captive" if shuttles == tiers else "tier-to-tier"].append(busy)
        ratios.append(ratio)
        print(
            f"{tiers:5} {columns:7} {shuttles:8} {rate:4}  {result.bottleneck:15} {busy:11.3f}"
            f" {ratio:17.3f}{'' if holds else '  MISS'}"
        )
    for name, values in (*busiest.items(), ("relocation ratio", ratios)):
        print(f"{name}: {min(values):.3f} to {max(values):.3f} over {len(values)} designs")
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
