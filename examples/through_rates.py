"""Trains a network to pick the users of `loaded`, with no labels and no RL: by the gradient of the rates.

pip install torch && python examples/through_rates.py [SEED]
"""

import copy
import sys
from typing import Any

import torch
from torch import Tensor, nn

import leo_beam_gym as gym

BEAMS, CAP_W, BUDGET_W, PACKET_BITS, PACKETS_PER_NAT = 16, 0.79, 12.64, 2e6, 0.125 / 0.69314718056
ROUNDS, SOFT_ROUNDS, UPDATES, LAYERS = 8, 5, 2000, [(33, 24), (24, 11), (4, 8), (8, 1)]


def rates(power: Tensor, gain: Tensor, coupling: Tensor) -> Tensor:
    """Packets a slot, as [batch, users, 1]. `power` in watts and `gain` are [batch, users, channels]."""
    return PACKETS_PER_NAT * (power / (1 / gain + coupling @ power)).log1p().sum(2, True)


def choose(network: Any, *arrays: Any) -> tuple[Any, Tensor]:
    """A batch's users, and their value at the network's own powers: the weighted packets that they send."""
    bits, gain, coupling = (torch.tensor(array).float() for array in arrays)
    queue, gate, price = bits[..., None] / PACKET_BITS, 0 * gain[..., :1], 0 * gain[..., :1]
    crowd = 1 + (coupling / (coupling + 0.05)) @ queue
    weight = ((queue.ceil() + 1e-3) * crowd) ** 0.4 / (0.1 * gain).log1p().mean(2, True).add(0.05)
    weight = weight * (queue > 0).sum(1, True).clamp(min=1) / weight.sum(1, True)
    users, score = torch.arange(bits.shape[1]).expand_as(bits), (weight * queue.clamp(0.01, 4)).log()
    level, hidden = 2 * (gain / gain.mean(2, True)).log().clamp(-1, 1) - 2.5, gate.expand(-1, -1, 24)
    for at, (user_in, user_out, edge_in, edge_out) in enumerate(network):
        if at <= SOFT_ROUNDS:  # Soft gates, about as many as there are beams.
            score = (score - score.mean(1, True)) / (score.std(1, keepdim=True) + 0.1)
            gate = (3 * (score - score.topk(BEAMS + 1, 1)[0][:, -2:].mean(1, True))).sigmoid()
        if at in (0, SOFT_ROUNDS):  # Keeps the likely users, and later those who get the beams.
            kept = torch.arange(len(users))[:, None], score[..., 0].topk(BEAMS if at else 48).indices
            users, queue, gain, weight, price = (x[kept] for x in (users, queue, gain, weight, price))
            level, hidden, gate, score = (x[kept] for x in (level, hidden, gate, score))
            coupling, gate = coupling[kept].mT[kept].mT, 1 + gate - gate.detach() if at else gate
        power = CAP_W * (level.exp() / CAP_W).tanh()
        spent = (gate * power).sum((1, 2), True).expand_as(gate) / BUDGET_W
        power = power / spent.clamp(min=1)
        short = queue - rates(power, gain, coupling * gate.mT)
        with torch.no_grad():  # What the physics tells each edge: the gain of one more watt, over its harm.
            floor = 1 / gain + coupling @ (gate * power)
            slope = power / (floor + power)
            harm = 0.5 + coupling.mT @ (gate * weight * price.exp() * slope / floor)
            ratio = (weight / ((floor + power) * harm)).log()
            mean = (ratio * slope).sum(2, True) / slope.sum(2, True)
            lean = (ratio - mean).clamp(-3, 3)
            profit = (weight * (queue - short.relu()) - (power * harm).mean(2, True)) / 2
        need = (short / (PACKETS_PER_NAT * slope.sum(2, True) + 0.01)).clamp(-2, 2)  # Newton's step.
        user = [(queue + 0.1).log(), weight.log(), need, (8 * need).tanh(), profit, mean, score, price, spent]
        hidden = hidden + user_in(torch.cat([*user, hidden], 2)).tanh() / 2
        out, edge = user_out(hidden) / 2, torch.stack([lean, level / 3 + 1, 2 * slope - 1, harm.log()], 3)
        step = edge_out((edge_in(edge) + out[..., None, 3:]).relu())[..., 0] / 4 + (0.5 + out[..., :1]) * lean
        level = (power.log() + step + torch.minimum(need + 0.03, mean + 0.2 + out[..., 1:2])).clamp(-8, 1)
        score, price = score + out[..., 2:3], (0.3 * price - 0.7 * (mean - need).relu()).detach()
    sent = queue - nn.functional.softplus(short, 40) + 0.3 * (-40 * short).sigmoid()  # Emptying earns 0.3.
    return users.numpy(), (gate * weight * sent).mean(0).sum()


def agent(network: Any) -> gym.Agent:
    def act(env: gym.EnvView, seen: Any) -> Any:
        with torch.no_grad():
            users, _ = choose(network, seen["queueBits"][None], seen["sinrPerW"][None], env.coupling()[None])
        return env.solve_power(users[0])

    return gym.Agent(create=lambda env: lambda seen: act(env, seen))


if __name__ == "__main__":
    torch.set_num_threads(1)
    torch.manual_seed(seed := int(sys.argv[1]) if sys.argv[1:] else 0)
    network = nn.ModuleList(nn.ModuleList(nn.Linear(*size) for size in LAYERS) for _ in range(ROUNDS))
    untrained, adam = copy.deepcopy(network), torch.optim.Adam(network.parameters(), fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(adam, 5e-3, UPDATES, pct_start=0.05)
    envs = gym.BeamVectorEnv("BeamFrequency-v0", 8, scenario="loaded", set={"steps": 40})
    seen = envs.reset(seed=gym.TRAINING_SEED_START + 1000 * seed)[0]
    for _ in range(UPDATES):
        users, value = choose(network, seen["queueBits"], seen["sinrPerW"], envs.coupling())
        adam.zero_grad()
        (-value).backward()
        nn.utils.clip_grad_norm_(network.parameters(), 1)
        adam.step()
        schedule.step()
        seen = envs.step(envs.solve_power(users))[0]  # The built-in step keeps every limit exactly.
    agents = {"trained": agent(network), "untrained": agent(untrained)}
    gym.benchmark(agents, tasks=["loaded"], bounds=False, out="runs/through-rates", overwrite=True)
