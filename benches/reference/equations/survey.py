"""The section "The survey" of docs/network-model.md, with each sum over pairs written out."""

from dataclasses import dataclass
from math import exp, inf, log, prod, sqrt

from flows import cubic_curve
from network import Flow, Leaf, Network


@dataclass
class Guess:
    """For all the connections of a flow entry."""

    loss: float
    rtt: float
    window: float
    rate: float


class Survey:
    def __init__(self, network: Network) -> None:
        self.network = network
        leaves = network.leaves
        self.users = {q: [f for f in network.flows if q in network.data[f]] for q in leaves}
        self.largest = {q: max(size for size, _ in self.frames(q)) for q in leaves}
        self.smallest = {q: min(size for size, _ in self.frames(q)) for q in leaves}
        self.rate = {
            q: min(q.link.rate / (1 + len(network.siblings(q))), q.queue.shape) for q in leaves
        }
        self.loss = {q: self.loss_alone(q) + 1e-30 for q in leaves}
        for _ in range(2):
            self.guess = {flow: self.respond(flow) for flow in network.flows}
            self.loss = {
                q: self.loss[q] * (self.load(q) / self.rate[q]) ** 2 + 1e-30 for q in leaves
            }
        self.guess = {flow: self.respond(flow) for flow in network.flows}

    def frames(self, leaf: Leaf) -> list[tuple[float, float]]:
        """The size of each flow's frames at `leaf`, and the most that it can have in flight."""
        data = [(f.packet, f.count * f.limit if f.is_tcp else inf) for f in self.users[leaf]]
        back = [flow for flow, path in self.network.acks.items() if leaf in path]
        return data + [(f.ack, f.count * f.limit / f.packets_per_ack) for f in back]

    def wait(self, leaf: Leaf) -> float:
        queue = leaf.queue
        length = 100 if queue.buffer == inf else queue.buffer
        return 0.4 * length * (self.largest[leaf] if queue.in_packets else 1) / self.rate[leaf]

    def loss_alone(self, leaf: Leaf) -> float:
        """By `W = 1/√loss`, if `leaf` were the only bottleneck of its flows."""
        users, rate = self.users[leaf], self.rate[leaf]
        rtts = {f: self.network.base_rtt(f) + self.wait(leaf) for f in users if f.is_tcp}
        unit_windows = sum(f.count * f.packet / rtt for f, rtt in rtts.items())
        constant = sum(f.count * f.rate for f in users if not f.is_tcp)
        return (unit_windows / rate) ** 2 + (1 - rate / max(constant, rate)) ** 2

    def respond(self, flow: Flow) -> Guess:
        path = self.network.data[flow]
        loss = sum(self.loss[q] for q in path)
        worst = sum(self.loss[q] ** 2 for q in path) / loss
        rtt = self.network.base_rtt(flow) + sum(self.wait(q) * self.loss[q] / worst for q in path)
        if not flow.is_tcp:
            return Guess(loss, rtt, 1 / sqrt(loss), flow.count * flow.rate)
        square = 1 / loss + (cubic_curve(rtt, loss) ** 2 if flow.law == "cubic" else 0)
        window = 1 / sqrt(1 / square + 1 / flow.limit**2)
        return Guess(loss, rtt, window, flow.count * window * flow.packet / rtt)

    def load(self, leaf: Leaf) -> float:
        return sum(self.guess[flow].rate for flow in self.users[leaf])

    def flows(self, leaf: Leaf) -> float:
        """`N`."""
        squares = sum(self.guess[flow].rate ** 2 / flow.count for flow in self.users[leaf])
        return self.load(leaf) ** 2 / squares if squares else 1

    def overflow(self, leaf: Leaf) -> float:
        """From 0 if all the window limits fit in the buffer, to 1 at one and a half times it."""
        queue = leaf.queue
        if queue.buffer == inf:
            return 0
        most = sum(n * (1 if queue.in_packets else size) for size, n in self.frames(leaf))
        return 1 - (1 - min(max(2 * (most / queue.buffer - 1), 0), 1)) ** 2

    def feeder(self, flow: Flow, leaf: Leaf) -> Leaf | None:
        path = self.network.data[flow]
        return path[path.index(leaf) - 1] if leaf != path[0] else None

    def pace_and_share(self, flow: Flow, leaf: Leaf) -> tuple[float, float]:
        """Of the link that brings `flow` to `leaf`."""
        feeder = self.feeder(flow, leaf)
        if feeder is None:
            return 0, 0
        excess = min(max(feeder.link.rate / self.rate[leaf] - 1, 0) / 0.63, 1)
        feeders = {other: self.feeder(other, leaf) for other in self.users[leaf]}
        same = (other for other, fed in feeders.items() if fed and fed.port == feeder.port)
        return (1 - excess**2) ** 2, sum(self.guess[f].rate for f in same) / self.load(leaf)

    def unpaced(self, leaf: Leaf) -> float:
        """`u`."""
        shares = {flow: self.guess[flow].rate / self.load(leaf) for flow in self.users[leaf]}
        return sum(s * (1 - prod(self.pace_and_share(flow, leaf))) for flow, s in shares.items())

    def weight(self, flow: Flow, leaf: Leaf) -> float:
        """How far `leaf` is the flow's bottleneck: 0 up to a tenth of its loss, and 1 for all."""
        part = self.loss[leaf] / self.guess[flow].loss
        if part <= 0.1 or leaf.queue.buffer == inf:
            return 0
        return ((part - 0.1) / 0.9) ** 2 * 1.1 / (part + 0.1)

    def sharpness(self, flow: Flow, leaf: Leaf) -> float:
        """`h`."""
        guess = self.guess[flow]
        elsewhere = (guess.rtt - self.network.base_rtt(flow)) * (1 - self.loss[leaf] / guess.loss)
        return 1 / (1 + 0.053 * elsewhere * self.rate[leaf] / self.largest[leaf])

    def collisions(self, flow: Flow, leaf: Leaf, tcp: dict[Flow, float]) -> float:
        """`k`, among TCP flows with these shares."""
        rtts = {f: self.network.base_rtt(f) * self.rate[leaf] / self.largest[leaf] for f in tcp}
        total = 0.0
        for other, share in tcp.items():
            apart, sign = abs(rtts[other] - rtts[flow]), 1 if rtts[flow] < rtts[other] else -1
            near, far = exp(-apart / 0.37), exp(-apart / (2.3 * mean(rtts, tcp) ** 0.25))
            total += share * self.sharpness(other, leaf) * (sign * (far - near) - near * (2 - near))
        return self.sharpness(flow, leaf) * total

    def gain(self, leaf: Leaf, tcp: dict[Flow, float]) -> float:
        """`g`."""

        def grip(flow: Flow) -> float:
            guess, control = self.guess[flow], 0.8 if flow.law == "cubic" else 1
            timeouts = flow.min_rto * guess.loss / ((1 + guess.loss) * guess.window)
            stalled = timeouts / (timeouts + guess.rtt)
            return (1 + stalled / 2) * (1 + 1 / flow.packets_per_ack) / 2 * control

        back = [
            f for f, path in self.network.acks.items() if leaf in path and leaf.queue.in_packets
        ]
        senders = sum(flow.count for flow in self.users[leaf])
        orderly = senders / (senders + sum(flow.count / flow.packets_per_ack for flow in back))
        root = sqrt(mean({flow: self.guess[flow].window for flow in tcp}, tcp))
        return 3.3 * root / (root + 3.1) * mean({flow: grip(flow) for flow in tcp}, tcp) * orderly

    def exposures_at(self, leaf: Leaf) -> dict[Flow, float]:
        """`e₀` of the flows whose bottleneck is `leaf`, with the mean 1."""
        weights = {f: self.weight(f, leaf) for f in self.users[leaf] if self.weight(f, leaf) > 0}
        shares = {f: weight * self.guess[f].rate / self.load(leaf) for f, weight in weights.items()}
        tcp = {flow: share for flow, share in shares.items() if flow.is_tcp}
        ln_rtts = {flow: log(self.guess[flow].rtt) for flow in tcp}

        def exposure(flow: Flow) -> float:
            ln, (pace, share) = -1.0, self.pace_and_share(flow, leaf)
            if flow.is_tcp:
                lag = -0.24 if flow.law == "cubic" else 0.14 * (ln_rtts[flow] - mean(ln_rtts, tcp))
                feeder = self.feeder(flow, leaf)
                ln = self.gain(leaf, tcp) * (self.collisions(flow, leaf, tcp) + lag)
                ln += 0.7 * (1 - 1 / flow.packets_per_ack)
                ln -= 0.67 / (1 + (feeder.link.rate if feeder else inf) / self.rate[leaf])
            size = 1 if leaf.queue.in_packets else flow.packet
            return exp(ln) * (1.03 - pace * share**2) ** 2 * size**2

        exposures = {flow: exposure(flow) for flow in shares}
        return {flow: e / mean(exposures, shares) for flow, e in exposures.items()}

    def exposure(self, flow: Flow) -> float:
        """`e₀`: the mean over its bottlenecks, kept between `e⁻³` and `e³`."""
        weights = {q: w for q in self.network.data[flow] if (w := self.weight(flow, q)) > 0}
        total = sum(weight * self.exposures_at(q)[flow] for q, weight in weights.items())
        ln = log((total + 0.01) / (sum(weights.values()) + 0.01))
        return exp(ln / sqrt(1 + (ln / 3) ** 2))


def mean(values: dict[Flow, float], weights: dict[Flow, float]) -> float:
    return sum(values[flow] * weight for flow, weight in weights.items()) / sum(weights.values())
