"""The section "Queues" of docs/network-model.md."""

from dataclasses import dataclass
from math import exp, inf, log1p, pi, sqrt

from flows import Effect, Traffic
from network import Curve, Leaf
from scipy.integrate import quad
from survey import Survey


@dataclass
class State:
    """A queue has a `load` below 1, or fills from 0 to 1, or is full and drops at the `tail`."""

    load: float
    fill: float
    tail: float
    available: float
    frame: float
    depth: float
    # The wait for frames of the port's other leaves.
    neighbours: float


class Laws:
    """Those of one leaf."""

    def __init__(self, survey: Survey, leaf: Leaf) -> None:
        self.queue, self.paced = leaf.queue, survey.network.is_paced(leaf)
        self.largest, self.smallest = survey.largest[leaf], survey.smallest[leaf]
        self.flows, self.unpaced = survey.flows(leaf), survey.unpaced(leaf)
        self.overflow = survey.overflow(leaf)

    def bits(self, length: float, x: State) -> float:
        return length * x.frame if self.queue.in_packets else length

    def on_the_line(self, x: State) -> float:
        """`M_s = E[M²]/E[M]`, for frames of the two extreme sizes."""
        if self.largest == self.smallest:
            return self.largest
        large = (x.frame - self.smallest) / (self.largest - self.smallest)
        return (large * self.largest**2 + (1 - large) * self.smallest**2) / x.frame

    def backlog(self, x: State) -> tuple[float, float]:
        """The mean backlog, and its top."""
        n, buffer = self.flows, self.bits(self.queue.buffer, x)
        chance = self.unpaced * (1 - x.frame / self.largest / n) * self.on_the_line(x)
        chance *= x.load / (2 * (1 - x.load + sqrt(2 / (pi * n))))
        if buffer == inf:
            # It fills without end, on a scale that only shapes the way to the solution.
            return chance + 100 * self.largest * (x.fill + x.tail), inf
        top = buffer**2 / (buffer + x.depth / (1 + 16 * x.tail))
        bottom = chance * top / (chance + top)
        return bottom + x.fill * (top - bottom), top

    def effect(self, x: State) -> Effect:
        backlog, _ = self.backlog(x)
        wait = backlog / x.available + x.neighbours
        bunching = wait * (1 - self.smallest / self.on_the_line(x)) * self.largest / x.frame
        if self.queue.buffer == inf:
            return Effect(wait, bunching)
        if self.queue.curves is None or backlog <= 0:
            return Effect(wait, bunching, x.tail)
        scale = 0.25 * x.depth * sqrt(backlog / (backlog + x.depth))

        def beyond(bits: float) -> float:
            """The chance that the instantaneous length is over `bits`."""
            return 1 / (1 + exp(min((bits - backlog) / scale, 700)))

        def ramp(curve: Curve) -> float:
            low, high = self.bits(curve.min, x), self.bits(curve.max, x)
            return curve.max_p * float(quad(beyond, low, high, epsrel=1e-12)[0]) / (high - low)

        inside, outside = self.queue.curves
        cliff = beyond(self.bits(outside.max, x) + 2.3 * scale) if outside.max < inside.max else 0
        losses = ramp(inside), 1 - (1 - ramp(outside)) * (1 - cliff)
        # The product caps early drops in the same way, to keep their logarithm finite.
        return Effect(wait, bunching, x.tail, *(-log1p(-p * (1 - 1e-6)) for p in losses))

    def depth(self, x: State, offered: Traffic) -> float:
        """`D`."""
        burst = offered.bursts / offered.rate
        depth = sqrt(offered.swing_squared + (4.7 * burst) ** 2 + self.largest**2)
        places = (x.frame / self.largest) ** 0.25 if self.queue.in_packets else 1
        return float(depth * places * max(self.overflow, 0.01))

    def idle(self, x: State, offered: Traffic) -> float:
        """`I`."""
        if self.paced or self.queue.buffer == inf:
            return 0
        room, (backlog, top) = self.bits(self.queue.buffer, x), self.backlog(x)
        if self.queue.curves:
            room = (room + backlog - top) * (1 - 0.46 * offered.out / offered.rate)
        swing = sqrt(offered.swing_squared + self.largest**2)
        burst = offered.bursts / offered.rate + 1
        dry = 0.52 * offered.rate_swing / offered.rate * exp(-2.2 * room / swing)
        crowd = self.flows / (self.flows + 2.5)
        clipped = 8 * self.unpaced * crowd * exp(-room / burst)
        return self.unpaced * self.overflow * (dry + clipped) / (1 + 16 * x.tail)
