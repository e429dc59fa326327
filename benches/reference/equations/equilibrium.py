"""The state at which all the laws agree, found with no smoothing."""

from math import exp, expm1, log

import numpy as np
from flows import Effect, Traffic, send
from network import Json, Leaf, Network
from numpy.typing import NDArray
from queues import Laws, State
from scipy.optimize import brentq, root
from survey import Survey

Vector = NDArray[np.float64]

# A leaf's unknowns: its congestion, the logarithms of its available rate, mean frame and depth,
# and its wait for other leaves in milliseconds.
UNKNOWNS = 5


def available(leaf: Leaf, claims: dict[Leaf, float]) -> float:
    """What `leaf` would get if it were backlogged, given the claims of its siblings."""
    rate, weight = leaf.link.rate, leaf.queue.weight
    claims = {other: min(claim, other.queue.shape) for other, claim in claims.items()}

    def excess(own: float) -> float:
        return own + sum(min(c, own * q.queue.weight / weight) for q, c in claims.items()) - rate

    if leaf.link.scheduler == "weighted":
        left = float(brentq(excess, 0, 2 * rate, xtol=1e-12))
    else:
        left = rate - sum(claim for other, claim in claims.items() if other.index < leaf.index)
    return min(max(left, 1e-9 * rate), leaf.queue.shape)


class Equilibrium:
    def __init__(self, network: Network) -> None:
        self.network, survey = network, Survey(network)
        self.laws = {leaf: Laws(survey, leaf) for leaf in network.leaves}
        self.exposures = {flow: survey.exposure(flow) for flow in network.flows}

        rows = [
            (-1 if laws.paced else 3, log(survey.rate[leaf]), log(laws.largest), 11, 0)
            for leaf, laws in self.laws.items()
        ]
        x = np.array(rows, dtype=np.float64).ravel()
        for _ in range(100):
            for _ in range(50):
                x -= 0.2 * np.clip(self.residuals(x), -1, 1)
            if np.abs(self.residuals(x)).max() < 1e-3:
                break
        x = root(self.residuals, x, method="lm", tol=1e-14).x
        if not np.abs(self.residuals(x)).max() < 1e-11:
            raise ArithmeticError(f"no equilibrium found: the residuals are {self.residuals(x)}")

    def residuals(self, x: Vector) -> Vector:
        """Also leaves the figures at `x` in `self.figures`."""
        network = self.network
        rows = dict(zip(network.leaves, x.reshape(-1, UNKNOWNS).tolist()))
        states = {leaf: self.state(leaf, row) for leaf, row in rows.items()}
        effects = {leaf: self.laws[leaf].effect(state) for leaf, state in states.items()}

        offered, flows = {leaf: Traffic() for leaf in rows}, []
        for flow in network.flows:
            paths = network.data[flow], network.acks[flow]
            data, acks = (sum((effects[leaf] for leaf in path), Effect()) for path in paths)
            rtt = network.base_rtt(flow) + data.wait + acks.wait
            sent = send(flow, self.exposures[flow], rtt, data, acks)
            for traffic, path in zip((sent.data, sent.acks), paths):
                for leaf in path:
                    offered[leaf].add(flow.count, traffic)
                    traffic = traffic.after(effects[leaf])
            delivered = sent.data.after(data).rate
            delay = network.base_delay(flow) + data.wait
            flows.append([delivered, 1 - delivered / sent.data.rate, delay, rtt * flow.is_tcp])

        outputs = {leaf: offered[leaf].after(effects[leaf]).rate for leaf in rows}
        idle = {leaf: self.laws[leaf].idle(states[leaf], offered[leaf]) for leaf in rows}
        # A backlogged queue claims twice its output, unless it leaves its link idle.
        claims = {
            leaf: output * (1 + (states[leaf].fill > 0) / (1 + (idle[leaf] / 0.01) ** 4))
            for leaf, output in outputs.items()
        }
        residuals, queues = [], {}
        for leaf, (congestion, ln_available, ln_frame, ln_depth, neighbours) in rows.items():
            laws, state, siblings = self.laws[leaf], states[leaf], network.siblings(leaf)
            ln_load = log(outputs[leaf]) + idle[leaf] - ln_available
            sending = sum(outputs[q] * self.laws[q].on_the_line(states[q]) for q in siblings)
            frame = min(max(offered[leaf].rate / offered[leaf].frames, laws.smallest), laws.largest)
            residuals += [
                (congestion if laws.paced else min(congestion, 0)) - ln_load,
                ln_available - log(available(leaf, {q: claims[q] for q in siblings})),
                ln_frame - log(frame),
                ln_depth - log(laws.depth(state, offered[leaf])),
                neighbours - 1e3 * sending / (2 * leaf.link.rate**2),
            ]
            lost = 1 - outputs[leaf] / offered[leaf].rate
            figures = [outputs[leaf], lost, effects[leaf].wait, state.available]
            queues[f"{leaf.port}{leaf.index}"] = rounded(figures)
        self.figures: Json = {"flows": [rounded(flow) for flow in flows], "queues": queues}
        return np.array(residuals)

    def state(self, leaf: Leaf, row: list[float]) -> State:
        congestion, ln_available, ln_frame, ln_depth, neighbours = row
        beyond = 0 if self.laws[leaf].paced else max(congestion, 0)
        load, fill, tail = exp(min(congestion, 0)), min(beyond, 1), 1e-4 * expm1(max(beyond - 1, 0))
        return State(
            load, fill, tail, exp(ln_available), exp(ln_frame), exp(ln_depth), neighbours / 1e3
        )


def rounded(values: list[float]) -> list[float]:
    return [float(f"{value:.9g}") if abs(value) > 1e-13 else 0 for value in values]
