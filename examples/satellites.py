"""Two satellites' agents share one linear policy on `parallel_env`, and evolution strategies train it.

pip install pettingzoo && python examples/satellites.py
"""

import argparse
from collections.abc import Callable
from contextlib import closing
from typing import Any

import numpy as np

import leo_beam_gym

ENV_ID = "BeamFrequency-v0"
SETTINGS = {"servingSatellites": 2, "traffic.loadMbps": 70_000}
PAIRS, NOISE, LEARNING_RATE, TRAINING_STEPS = 6, 0.04, 0.04, 80


def policy(weights: Any) -> Callable[[Any], Any]:
    """Each agent ranks the users that it sees, by the same weights."""
    return lambda views: {agent: np.tanh(view["nodes"] @ weights) for agent, view in views.items()}


def log_latency(env: Any, weights: Any, seed: int) -> float:
    views, _ = env.reset(seed=seed)
    act, total = policy(weights), 0.0
    while env.agents:
        views, rewards, *_ = env.step(act(views))
        total += rewards["satellite_0"]  # All agents get the same.
    return float(np.log(-total / TRAINING_STEPS))


def validate(env: Any, weights: Any, steps: int) -> None:
    logs = [log_latency(env, weights, leo_beam_gym.VALIDATION_SEED_START + at) for at in range(8)]
    print(f"{steps} steps: {np.exp(np.mean(logs)):.2f} ms", flush=True)


def train(iterations: int, seed: int) -> tuple[Any, Any]:
    """Gives the first weights, which rank users as zero priorities do, and the last."""
    random = np.random.default_rng(seed)
    settings = {**SETTINGS, "steps": TRAINING_STEPS}
    with closing(leo_beam_gym.parallel_env(ENV_ID, scenario="loaded", set=settings)) as env:
        weights = first = 0.3 * (np.array(env.feature_names["nodes"]) == "loneValue")
        validate(env, weights, 0)
        for iteration in range(iterations):
            # Both of a mirrored pair meet the same episode, so the difference is the weights' alone.
            seeds = leo_beam_gym.TRAINING_SEED_START + random.integers(2**32, size=PAIRS)
            directions = random.standard_normal((PAIRS, len(weights)))
            ahead, behind = (
                np.array(
                    [log_latency(env, weights + step * directions[at], seeds[at]) for at in range(PAIRS)]
                )
                for step in (NOISE, -NOISE)
            )
            rate = LEARNING_RATE * (1 - iteration / iterations)
            weights = weights + rate * np.tanh(10 * (behind - ahead)) @ directions / PAIRS
            if (iteration + 1) % 5 == 0:
                validate(env, weights, (iteration + 1) * 2 * PAIRS * TRAINING_STEPS)
    return first, weights


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--iterations", type=int, default=25)
    parser.add_argument("--episodes", type=int, default=10)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    first, last = train(args.iterations, args.seed)
    print("weights:", last.round(3).tolist())
    agents = {"start": policy(first), "trained": policy(last)}
    options: dict[str, Any] = {"per_satellite": True, "episodes": args.episodes}
    for result in leo_beam_gym.evaluate(ENV_ID, agents, scenario="loaded", set=SETTINGS, **options)[
        "results"
    ]:
        print(result["agent"], "latency in ms:", result["metrics"]["latencyMs"])
    for result in leo_beam_gym.benchmark(agents, tasks=["loaded"], bounds=False, **options)["scores"]:
        print(result["agent"], "score on loaded:", result["score"])


if __name__ == "__main__":
    main()
