"""Prints the Python adapter's steps a second, as JSON, for bench/python.ts."""

import json
import statistics
import time
from typing import Any

import gymnasium

import leo_beam_gym

ENV_ID = "leo_beam_gym/BeamFrequency-v0"
ROUNDS = 5
COUNT = 64


def steps_per_second(env: Any, calls: int, count: int) -> float:
    """The median of several rounds of wall-clock time, resets included, after a round to warm up."""
    env.reset(seed=0)
    env.action_space.seed(0)
    actions = [env.action_space.sample() for _ in range(64)]
    is_single = not isinstance(env, leo_beam_gym.BeamVectorEnv)
    rates = []
    for _ in range(ROUNDS + 1):
        start_s = time.perf_counter()
        for call in range(calls):
            _, _, terminated, truncated, _ = env.step(actions[call % len(actions)])
            if is_single and (terminated or truncated):
                env.reset()
        rates.append(calls * count / (time.perf_counter() - start_s))
    env.close()
    return statistics.median(rates[1:])


def main() -> None:
    view: dict[str, Any] = {"scenario": "loaded", "priority_action": True, "graph_observation": True}
    rates = {
        "single": steps_per_second(gymnasium.make(ENV_ID, scenario="hotspots"), 4000, 1),
        "vector": steps_per_second(gymnasium.make_vec(ENV_ID, COUNT, scenario="hotspots"), 200, COUNT),
        "learners": steps_per_second(gymnasium.make_vec(ENV_ID, COUNT, **view), 67, COUNT),
    }
    print(json.dumps(rates))


if __name__ == "__main__":
    main()
