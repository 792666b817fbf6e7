"""Trains Stable-Baselines3's PPO on BeamFrequency-v0, and sets it beside the baselines on the same seeds.

pip install stable-baselines3 && OMP_NUM_THREADS=1 python examples/ppo.py
"""

import argparse
import statistics
from collections.abc import Callable
from functools import partial
from typing import Any

import gymnasium
from stable_baselines3 import PPO
from stable_baselines3.common.vec_env import DummyVecEnv, VecNormalize

from leo_beam_gym import BeamEnv

TRAINING_SEED_START = 2**33  # Evaluation takes seeds from 0.
BASELINES = ["random", "full-reuse", "single-channel", "local-search"]
METRICS = ["latencyMs", "throughputMbps", "dropRate"]


def report(name: str, env: BeamEnv, act: Callable[[Any], Any], episodes: int) -> None:
    results, repairs = [], []
    for seed in range(episodes):
        observation, _ = env.reset(seed=seed)
        ended = False
        while not ended:
            observation, _, terminated, truncated, info = env.step(act(observation))
            ended = terminated or truncated
            repairs.append(info["violations"])
        results.append(info["metrics"])
    means = (f"{metric} {statistics.mean(result[metric] for result in results):9.3f}" for metric in METRICS)
    print(f"{name:15}", *means, f"violations a step {statistics.mean(repairs):.1f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scenario", default="hotspots")
    parser.add_argument("--timesteps", type=int, default=200_000)
    parser.add_argument("--episodes", type=int, default=10)
    args = parser.parse_args()

    # PPO takes one box of observations and one of actions.
    options = {"scenario": args.scenario, "flat_observation": True, "flat_action": True}
    make = partial(gymnasium.make, "leo_beam_gym/BeamFrequency-v0", **options)
    envs = VecNormalize(DummyVecEnv([make] * 4), gamma=0.9)
    model = PPO("MlpPolicy", envs, n_steps=512, batch_size=256, n_epochs=4, gamma=0.9, seed=1, device="cpu")
    envs.seed(TRAINING_SEED_START)

    def act_by_ppo(observation: Any, deterministic: bool) -> Any:
        return model.predict(envs.normalize_obs(observation), deterministic=deterministic)[0]

    def act_by_baseline(_observation: Any, agent: str) -> Any:
        return env.act(agent)

    with BeamEnv("BeamFrequency-v0", scenario=args.scenario) as env:
        for agent in BASELINES:
            report(agent, env, partial(act_by_baseline, agent=agent), args.episodes)
    with BeamEnv("BeamFrequency-v0", **options) as flat:
        report("ppo-untrained", flat, partial(act_by_ppo, deterministic=False), args.episodes)
        model.learn(args.timesteps)
        report("ppo", flat, partial(act_by_ppo, deterministic=False), args.episodes)
        report("ppo-mean-action", flat, partial(act_by_ppo, deterministic=True), args.episodes)
    envs.close()


if __name__ == "__main__":
    main()
