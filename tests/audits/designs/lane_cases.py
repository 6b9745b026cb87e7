"""The examples of climbers and lift-riding shuttles, with each rule and kind of lift."""

import rackwise

CLIMBER, AVS = (rackwise.example(s).replace({"demand.rate": "max"}) for s in ("climber", "avs"))
CONTINUOUS = {"lifts": {"kind": "continuous", "speed": 1}, "cost.per_lift": 60_000}
CASES = {
    **{
        f"`climber`, `{rule}`": CLIMBER.replace({"control.blocking": rule})
        for rule in ("none", "wait", "recirculate")
    },
    "`avs`, `discrete`": AVS,
    "`avs`, `continuous`": AVS.replace(CONTINUOUS),
}
