"""The section "Flows" of docs/network-model.md."""

from dataclasses import dataclass, field
from math import exp, expm1, hypot, sqrt

from network import Flow
from scipy.optimize import brentq


@dataclass
class Effect:
    """What a queue or a path does. A loss `p` is held as `−ln(1 − p)`, which adds along a path."""

    wait: float = 0
    # `V`.
    bunching: float = 0
    tail: float = 0
    early: float = 0
    early_out: float = 0

    def __add__(self, other: "Effect") -> "Effect":
        return Effect(*(a + b for a, b in zip(vars(self).values(), vars(other).values())))


@dataclass
class Traffic:
    """The rates in bit/s that meet all drops, early drops alone, and those of `out` frames."""

    exposed: float = 0
    sheltered: float = 0
    out: float = 0
    frames: float = 0
    # `Σ w/R`, the rate times `β`, and `S²`.
    rate_swing: float = 0
    bursts: float = 0
    swing_squared: float = 0

    @property
    def rate(self) -> float:
        return self.exposed + self.sheltered + self.out

    def after(self, effect: Effect) -> "Traffic":
        passes = exp(-effect.tail - effect.early)
        return Traffic(
            self.exposed * passes,
            self.sheltered * exp(-effect.early),
            self.out * exp(-effect.tail - effect.early_out),
            self.frames * passes,
            self.rate_swing * passes,
            self.bursts * passes,
            self.swing_squared,
        )

    def add(self, count: int, other: "Traffic") -> None:
        for name, value in vars(other).items():
            vars(self)[name] += count * value


@dataclass
class Sent:
    data: Traffic
    acks: Traffic = field(default_factory=Traffic)


def loss(hazard: float) -> float:
    return -expm1(-hazard)


def reno(events: float, extra: float = 0, allowance: float = 0) -> float:
    """The root of `(0.58W + 1)·(aW + Δ·(W − A′)⁺) = 1`."""

    def excess(ln_window: float) -> float:
        window = exp(ln_window)
        return (0.58 * window + 1) * (events * window + extra * max(window - allowance, 0)) - 1

    return exp(brentq(excess, -20, 100, xtol=1e-15))


def cubic_curve(rtt: float, events: float) -> float:
    return float((0.4 * (3 + 0.7) / (4 * (1 - 0.7))) ** 0.25 * (rtt / events) ** 0.75)


def free_window(flow: Flow, rtt: float, events: float, extra: float) -> tuple[float, float]:
    """The window with no limit, and `A′`."""
    tokens, bucket = flow.rate * rtt / flow.packet, flow.burst / flow.packet
    spilled = tokens**2 / (tokens**2 + 47 * bucket) if tokens else 0
    allowance = tokens * (1 - spilled / 2 * extra * tokens**2 / (1 + extra * tokens**2))
    window = reno(events, extra, allowance)
    if flow.law == "cubic":
        # CUBIC acts as Reno would with the events of both colours scaled by one factor.
        mixed = 1 / ((0.58 * window + 1) * window)
        cubic = ((window**2 / (window + 1)) ** 4 + cubic_curve(rtt, mixed) ** 4) ** 0.25
        scale = 1 / ((0.58 * cubic + 1) * cubic) / mixed
        window = reno(events * scale, extra * scale, allowance)
    return window / (1 + 0.07 / (1 + (0.75 * flow.min_rto / rtt) ** 4)), allowance


def send(flow: Flow, exposure: float, rtt: float, data: Effect, acks: Effect) -> Sent:
    """What one connection sends, given `e₀` and the effects of its two paths."""
    s, b, size = acks.bunching / (acks.bunching + rtt), flow.packets_per_ack, flow.packet
    e = exposure ** (1 / (1 + 9 * s)) * (1 + 1.3 * s)
    odds = e * expm1(data.tail)
    # The share of its frames that loses at the path's rate, so that the whole has these odds.
    exposed = e * exp(data.tail) / (1 + odds)
    if not flow.is_tcp:
        return Sent(Traffic(flow.rate * exposed, flow.rate * (1 - exposed), 0, flow.rate / size))

    early = loss(data.early)
    tail = odds / (1 + odds) * (1 - early)
    events = early + tail / (1 + 0.87 * (1 + 10 * s) / (1 + 19 * sqrt(early + tail))) + 1e-40
    out_loss = loss(data.tail + data.early_out)
    extra = max(out_loss - loss(data.tail + data.early), 0) if flow.rate else 0
    free, allowance = free_window(flow, rtt, events, extra)
    y = flow.limit / free
    window = flow.limit / (1 + 0.66 * y**2 + y**4) ** 0.25
    out = max(1 - allowance / window, 0) * extra / (extra + tail / 100) if extra else 0
    p, p_ack = (1 - out) * (early + tail) + out * out_loss, loss(acks.tail + acks.early)

    timed_out = 0.43 * p + 1 / (1 + window**3 / 3.8) + 0.33 / (1 + (flow.limit / 4) ** 8)
    drops = (1 - out) * (0.4 * early + tail) + out * 0.4 * out_loss
    timer = hypot(flow.min_rto, rtt) / (1 - 63 * p / 64)
    stall = (b * p_ack / (b * p_ack + window * (1 - p_ack))) ** 4
    held = 0 if b == 1 else 1 / (2 * window / ((b - 1) * rtt) + 1 / 0.04)
    sending = rtt + (0.04 if flow.limit < b else held)
    period = sending + timer * (window * drops * timed_out + stall)
    frames, active = window / period, sending / period

    recovering = window * p / (1 + window * p)
    answers = frames * (1 - p) * (recovering + (1 - recovering) / b)
    swing = 0.61 * (9 / 17 if flow.law == "cubic" else 1) * window * size * (window / free) ** 2
    rate = frames * size
    sent = Traffic(
        exposed=rate * (1 - out) * exposed,
        sheltered=rate * (1 - out) * (1 - exposed),
        out=rate * out,
        frames=frames,
        rate_swing=active * swing / rtt,
        bursts=rate * 0.32 * size * (sqrt(window) + b + s * window + 16 * p_ack),
        swing_squared=active * (swing**2 + (4.3 * s * window * size) ** 2),
    )
    return Sent(sent, Traffic(exposed=answers * flow.ack, frames=answers))
