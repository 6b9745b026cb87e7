"""Semi-open networks: a request waits outside until one of a fixed number of carriers is free."""

from __future__ import annotations

from typing import Final, final


@final
class Response:
    """Means: the carriers in use, the time from a request to its end, and the wait outside."""

    def __init__(self, in_use: float, time: float, wait: float) -> None:
        self.in_use: Final = in_use
        self.time: Final = time
        self.wait: Final = wait


def respond(
    throughputs: list[float], rate: float, arrival_scv: float, output_scv: float
) -> Response:
    """`throughputs` are those of the closed network with 0, 1, 2, ... carriers. The rate must be
    below the last.

    The requests in the system form a birth-death chain (Avi-Itzhak and Heyman, 1973). It takes
    arrivals and departures as Poisson. So what it adds to the time of a closed network at the same
    rate is scaled by the variability of the two, as in Kingman's formula.
    """
    carriers, load = len(throughputs) - 1, rate / throughputs[-1]
    weight, total, inside, enough = 1.0, 1.0, 0.0, 0.0
    for count in range(1, carriers + 1):
        weight *= rate / throughputs[count]
        total, inside = total + weight, inside + count * weight
        if total > 1e100:
            weight, inside, total = weight / total, inside / total, 1.0
        if throughputs[count - 1] < rate <= throughputs[count]:
            step = throughputs[count] - throughputs[count - 1]
            enough = count - (throughputs[count] - rate) / step
    beyond = weight * load / (1.0 - load)
    total += beyond
    inside, outside = (inside + carriers * beyond) / total, beyond / (1.0 - load) / total
    scale = (arrival_scv + output_scv) / 2.0
    present = enough + scale * (inside + outside - enough)
    # Nearer to saturation the carriers are all in use, however even the flows are.
    evened = scale + (1.0 - scale) * beyond / total
    in_use = min(enough + evened * (inside - enough), present, float(carriers))
    return Response(in_use, present / rate, (present - in_use) / rate)
