"""Runs the shipped `graph-gen` in NumPy, from the file that `beamgym export` writes.

beamgym export graph-gen --out graph-gen.safetensors && python examples/graph_gen.py graph-gen.safetensors

It covers one satellite with exact reports, Shannon's rates and no cap on a beam's channels. The comments in
agents/beam-frequency/graph-gen/ and agents/networks/allocator/rounds.ts explain the formulas.
Arrays are [nodes, channels] or [nodes, 1].
"""

import json
import sys
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy import clip, exp, hstack, log, log1p, maximum, minimum
from safetensors import safe_open

import leo_beam_gym

# The nodes that are kept for each beam, by the number of rounds since the wide ones.
SHORTLISTS = {0: 3, 3: 2}


def squash(x: Any) -> Any:
    return x / np.sqrt(1 + x * x)


def total(x: Any) -> Any:
    return x.sum(1, keepdims=True)


def columns(*parts: Any) -> Any:
    rows = max(len(part) for part in parts if np.ndim(part) == 2)
    return hstack([part + np.zeros((rows, 1)) for part in parts])


def gates(score: Any, beams: int) -> tuple[Any, Any]:
    """Gates that sum to the beams, and each node's margin over the cut."""
    z = 2 * (score - score.mean()) / np.sqrt(score.var() + 0.25)
    cut = log(max(0.5, len(z) - beams) / beams)
    for _ in range(3):
        gate = 1 / (1 + exp(cut - z))
        cut += clip((gate.sum() - beams) / ((gate * (1 - gate)).sum() + 0.05), -2, 2)
    margin = maximum(z - cut, -20 if beams < len(z) else 20)
    return 1 / (1 + exp(-margin)), margin


class GraphGen:
    def __init__(self, path: Any, facts: Any, scenario: Any, reward: str = "latency") -> None:
        with safe_open(path, "numpy") as file:  # type: ignore[no-untyped-call, unused-ignore]
            self.weights = {name: file.get_tensor(name) for name in file.offset_keys()}
            self.sizes = json.loads(file.metadata()["architecture"])["sizes"]
        self.facts, self.scenario, self.reward = SimpleNamespace(**facts), scenario, reward
        f = self.facts
        is_plain = (
            f.satellites == 1 and f.channelsPerBeam == f.channels and scenario["rateModel"] == "shannon"
        )
        if not (is_plain and self.sizes["messagePassing"]):
            raise ValueError("This example covers one satellite, all channels, Shannon and message passing.")
        self.unit_w = min(f.powerCapW, f.powerBudgetW / (f.beams * f.channels))

    def value(self, features: Any) -> tuple[Any, Any]:
        """The logarithms of each queue's weight and of its bonus for emptying."""
        w = self.weights
        linear = w["queues.linear"] + w.get(f"queues.{self.reward}", 0)
        both = features @ linear.T + squash(features @ w["queues.hidden"].T) @ w["queues.output"].T
        return both[:, :1], both[:, 1:]

    def describe(self, seen: Any, coupling: Any) -> Any:
        """The waiting users as nodes, with their first state."""
        f, users = self.facts, np.flatnonzero((seen["queueBits"] > 0) & (seen["userSatellite"] >= 0))
        bits, waits = seen["queueBits"][users, None], seen["headWaitMs"][users, None] / f.slotMs
        gains = seen["sinrPerW"][users] * self.unit_w
        gain = gains.mean(1, keepdims=True)
        efficiency, rates = log1p(gain).mean(), f.meanPacketsPerSlot
        self.per_nat, noise_share = 3.6 / (f.channels * efficiency), exp(-efficiency)
        per_bit = self.per_nat * 1000 * log(2) / (f.radio["channelWidthHz"] * f.slotMs)
        queue, packets = bits * per_bit, seen["queuePackets"][users, None] * f.packetBits * per_bit
        utility = -self.scenario["alpha"] * log(seen["sentBits"][users, None] + bits / 2)
        x = columns(
            *(1, log(packets + 0.1) - 0.5, minimum(queue, 3.6) / 1.5 - 1, log1p(waits) - 0.7),
            log(clip(self.scenario["timeToLiveSlots"] - waits, 1, 8) / 8),
            clip(log(rates[users, None] / rates.mean()), -3, 3),
            3 * clip(log(log1p(gain) / efficiency), -0.7, 0.7),
            clip(utility - utility.mean(), -4, 4) * (self.reward == "alpha-utility"),
            *(0, 0, clip(log(len(users) / f.beams) - 1, -2, 2), clip(log(queue.mean()) - 0.5, -2, 2)),
            min(2, 2 * rates.sum() * f.packetBits * per_bit / (f.beams * 3.6) - 1),
            clip(log(f.packetBits * per_bit), -3, 3) / 2,
        )
        reach = f.channels * log1p(gain) * self.per_nat
        log_weight, log_bonus = self.value(x)
        order = np.argsort(-(log_weight + log(np.where(queue < reach, queue + exp(log_bonus), reach)))[:, 0])
        kept = order[: 6 * f.beams] if len(users) > 6 * f.beams else np.arange(len(users))
        users, x, gains, gain, queue, packets, reach = (
            a[kept] for a in (users, x, gains, gain, queue, packets, reach)
        )
        heard = coupling[np.ix_(users, users)]
        x[:, 8:10] = log1p(hstack([heard / (heard + c) @ packets for c in (0.05, 0.005)])) - (1.8, 3)
        log_weight, log_bonus = self.value(x)
        log_weight, bonus = maximum(-5, log_weight - log(exp(log_weight).mean())), exp(clip(log_bonus, -6, 1))
        site = np.zeros_like(gains)
        for channel, shares in zip(seen["siteChannel"], seen["epfdSharePerW"], strict=True):
            site[:, channel] = maximum(site[:, channel], shares[users] * self.unit_w)
        jitter = self.weights["jitter"].take(users[:, None] * f.channels + np.arange(f.channels), mode="wrap")
        self.least_slope, self.first_price = (
            1e-3 * (1 - noise_share),
            (0.1 + 0.9 * noise_share) * (1 - noise_share),
        )
        return SimpleNamespace(
            user=users,
            noise=1 / gains,
            site=site,
            queue=queue,
            weight=exp(log_weight),
            bonus=bonus,
            given=columns(
                minimum(3, log(queue + 0.05)),
                log_weight,
                minimum(3, x[:, 8:9]) / 2,
                x[:, 6:7],
                x[:, 10:11],
                noise_share,
                0,
                0,
            ),
            log_cap=-log(maximum(self.unit_w / f.powerCapW, site)),
            log_power=2 * minimum(1, gains / gain - 1) + jitter - 0.2,
            score=maximum(-8, log_weight + log(np.where(queue < reach, queue + bonus, reach))),
            step=0 * queue,
            data_price=0 * queue,
            power_price=0 * queue,
            memory=np.zeros((len(users), self.sizes["width"] // 2)),
        )

    def feasible(self, n: Any, gate: Any, drops_weak_edges: bool) -> tuple[Any, ...]:
        capped = minimum(n.log_power, n.log_cap)
        flux = (exp(capped) * gate * n.site).sum(0)
        power = exp(capped) / maximum(flux, 1)
        power *= power > 0.01 * drops_weak_edges * power.max(1, keepdims=True)
        used = (power * gate).sum() * self.unit_w / self.facts.powerBudgetW
        return power / max(used, 1), capped - log(maximum(flux, 1) * max(used, 1)), flux, used

    def round(self, at: int, n: Any, heard: Any) -> None:
        is_soft, beams = at < self.sizes["softRounds"], self.facts.beams
        gate, margin = gates(n.score, beams) if is_soft else (1, 0)
        power, log_power, flux, used = self.feasible(n, gate, not is_soft)
        floor = heard @ (power * gate) + n.noise
        slope, exposure = power / (floor + power), 1 - n.noise / floor
        rate, slopes = total(log1p(power / floor)) * self.per_nat, total(slope) + self.least_slope
        nat_price, power_price = n.weight * exp(n.data_price), self.first_price * exp(n.power_price)
        to_victims = heard.T @ (slope * nat_price * gate / floor)
        surplus = ((nat_price * slope - power * (to_victims + power_price)) * gate).sum(0)
        harm = to_victims + power_price + maximum(surplus, 0) * minimum(flux, 1) ** 4 * n.site
        ratio, harm_share = log(n.weight / ((floor + power) * harm)), to_victims / harm
        mean_ratio, *means = (total(x * slope) / slopes for x in (ratio, slope, exposure, harm_share))
        lean, need = clip(ratio - mean_ratio, -3, 3), clip((n.queue - rate) / (slopes * self.per_nat), -2, 2)
        cost, value = total(power * harm) * self.per_nat, n.weight * minimum(n.queue, rate)
        log_used, sent, excess = log(used + 0.05), n.memory[:, :8] * gate / 2, need - mean_ratio
        reach = squash(3 * (np.sqrt(2 * n.bonus / (slopes * self.per_nat) + 1e-4) - excess))
        x = [1, n.given, n.bonus, gate, squash(margin / 3), need, squash(8 * need)]
        x += [squash(25 * (n.queue - rate)), reach, squash(2 * excess), squash(5 * n.step)]
        x += [rate / 2 - 1, 0.004, value / 2, log1p(cost), clip((value - cost) / 2, -4, 4)]
        x += [clip(mean_ratio, -4, 4), n.data_price, 0.3 * n.power_price, squash(2 * log_used)]
        x += [log(power.mean(1, keepdims=True) + 0.01) / 2, *means, n.memory]
        x += [heard / (heard + 0.05) @ sent[:, :4], sent[:, 4:].sum(0) / beams]
        answer = (
            maximum(columns(*x) @ self.weights[f"round{at}.hidden"], 0) @ self.weights[f"round{at}.answer"]
        )
        score, profit_gain, data_price, reach_price, price_step = np.split(answer[:, :5], 5, 1)
        level, spare, momentum, reach_gain, edge_gain = np.split(answer[:, 5:10], 5, 1)

        fall, reach = (log_power - log_power.max(1, keepdims=True)) / 4, (reach + 1) / 2
        bases = [lean, minimum(lean, 0), lean * (1 - slope), lean * exposure, fall, fall * slope, slope]
        bases += [exposure, harm_share, exposure * harm_share]
        step = lean / 2 + np.einsum("nb,bnk->nk", answer[:, 10:20], bases)
        log_power += clip(step - total(step * slope) / slopes, -3, 3) * 2 / (1 + exp(-3 * edge_gain))
        to_queue = need + 0.03 + 0.07 * spare + n.step * momentum / 2
        cautious = minimum(to_queue, maximum(mean_ratio + 0.2 + level, -3))
        n.step = cautious + (to_queue - cautious) * reach * clip(2 * reach_gain, -0.2, 1.2)
        log_power += n.step
        n.log_power = maximum(log_power, maximum(log_power.max(1, keepdims=True) - 6, -14))
        profit = squash((value + n.weight * n.bonus - cost / 2) / 3)
        n.score = 0.7 * n.score + score + profit * (profit_gain + 0.5)
        data_price = data_price + 0.7 * minimum(excess, 0) + clip(excess, 0, 1.5) * reach * reach_price
        n.data_price = clip(0.3 * n.data_price + data_price, -5, 2)
        price_step = 0.7 * clip(log_used, -1, 1) + (price_step * gate).sum() / beams
        n.power_price, n.memory = clip(n.power_price + price_step, -8, 6), squash(n.memory + answer[:, 20:])

    def act(self, seen: Any, coupling: Any) -> dict[str, Any]:
        beams, sizes = self.facts.beams, self.sizes
        action = {"beamUser": np.full(beams, -1), "powerW": np.zeros((beams, self.facts.channels))}
        if not seen["queueBits"][seen["userSatellite"] >= 0].any():
            return action
        n = self.describe(seen, coupling)
        for at in range(sizes["rounds"]):
            per_beam = 1 if at == sizes["softRounds"] else SHORTLISTS.get(at - sizes["wideRounds"])
            if per_beam and at <= sizes["softRounds"]:
                kept = np.argsort(-n.score[:, 0], kind="stable")[: per_beam * beams]
                n = SimpleNamespace(**{name: rows[kept] for name, rows in vars(n).items()})
            self.round(at, n, coupling[np.ix_(n.user, n.user)])
        action["beamUser"][: len(n.user)] = n.user
        action["powerW"][: len(n.user)] = self.feasible(n, 1, True)[0] * self.unit_w * (1 - 3e-5)
        return action


if __name__ == "__main__":
    with leo_beam_gym.BeamEnv("BeamFrequency-v0", scenario="loaded") as env:
        agent = GraphGen(sys.argv[1], env.facts, env.scenario)
        seen = env.reset(seed=0)[0]
        gaps = []
        for _ in range(env.scenario["steps"]):
            own, shipped = agent.act(seen, env.coupling()), env.act("graph-gen")
            is_alike = (own["beamUser"] == shipped["beamUser"]).all()
            gaps.append(abs(own["powerW"] - shipped["powerW"]).max() if is_alike else np.inf)
            seen = env.step(own)[0]
    print(f"The same users in {np.isfinite(gaps).sum()} of {len(gaps)} slots.")
    print(f"The largest gap in a slot's powers has a median of {np.median(gaps):.1g} W.")
