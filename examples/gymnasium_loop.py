"""Steps an environment from Python with an agent of its own, then with a built-in one on the same seed."""

from typing import Any

import numpy as np

from leo_beam_gym import BeamEnv


def longest_queues(env: BeamEnv, observation: dict[str, Any]) -> dict[str, Any]:
    """Takes the power of `single-channel`, but gives the beams to the longest queues."""
    action: dict[str, Any] = env.act("single-channel")
    action["beamUser"] = np.argsort(-observation["queueBits"])[: len(action["beamUser"])]
    return action


with BeamEnv("BeamFrequency-v0", scenario="hotspots") as env:
    for agent in ("longest-queues", "single-channel"):
        observation, info = env.reset(seed=7)
        ended = False
        while not ended:
            action = longest_queues(env, observation) if agent == "longest-queues" else env.act(agent)
            observation, reward, terminated, truncated, info = env.step(action)
            ended = terminated or truncated
        print(f"{agent}: {info['metrics']['latencyMs']:.1f} ms")
