import json
import subprocess

import numpy as np
import pytest
from conftest import TOY_MODULE

from leo_beam_gym import Agent, BeamEnv, InputError, benchmark, evaluate
from leo_beam_gym.locate import find_beamgym

ENV, SETTINGS = "BeamFrequency-v0", {"steps": 5, "servingSatellites": 2}


def by_wait(graph):
    return graph["nodes"][:, 2] / 4


def test_a_callable_meets_the_commands_episodes_and_files(tmp_path):
    view = {"priority_action": True, "graph_observation": True}
    each = Agent(lambda views: {name: by_wait(own) for name, own in views.items()}, per_satellite=True)
    agents = {"mine": by_wait, "each": each, "full-reuse": "full-reuse"}
    done = evaluate(ENV, agents, episodes=2, seed=3, set=SETTINGS, workers=1, out=tmp_path / "ours", **view)
    assert done == json.loads((tmp_path / "ours/results.json").read_text())
    mine, each, built_in = done["results"]
    assert mine["episodes"] == each["episodes"]

    with BeamEnv(ENV, set=SETTINGS, **view) as env:
        graph, _ = env.reset(seed=4)
        for _ in range(5):
            graph, *_ = env.step(by_wait(graph))
        assert mine["episodes"][1]["metrics"] == env.metrics()

    words = "eval --agents full-reuse --episodes 2 --seed 3 --steps 5 --set servingSatellites=2 --workers 1"
    command = [*find_beamgym(), *words.split(), "--json", "--no-report", "--out", tmp_path / "theirs"]
    assert json.loads(subprocess.check_output(command))["results"][0]["episodes"] == built_in["episodes"]
    ours, theirs = ({path.name for path in (tmp_path / name).iterdir()} for name in ("ours", "theirs"))
    assert ours > theirs and "mine" in (tmp_path / "ours/report.html").read_text()


def test_an_agent_is_made_and_reset_for_each_episode(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    seen = []

    class Adder:
        def __init__(self, env):
            self.action = {"mode": [0], "add": np.full(env.action_space["add"].shape, 0.5)}
            seen.append(env.scenario["steps"])

        def reset(self, seed):
            seen.append(seed)

        def __call__(self, observation):
            return self.action

    done = evaluate("Toy-v0", [Agent(create=Adder)], episodes=2, seed=7, imports=TOY_MODULE)
    assert done["results"][0]["return"]["mean"] == 1.5
    assert seen == [3, 7, 3, 8]
    assert list(tmp_path.iterdir()) == []


def test_a_callables_exception_is_raised_as_it_is_and_a_bad_action_is_placed():
    with pytest.raises(ZeroDivisionError):
        evaluate("Toy-v0", {"mine": lambda _: 1 / 0}, imports=TOY_MODULE)
    with pytest.raises(InputError, match=r'Agent "mine", seed 0: action\.mode\[0\] is 9'):
        evaluate("Toy-v0", {"mine": lambda _: {"mode": [9], "add": [0] * 6}}, imports=TOY_MODULE)
    with pytest.raises(TypeError, match="no argument 'priority_actions'"):
        evaluate(ENV, [by_wait], priority_actions=True)


def test_the_benchmark_scores_a_callable_and_shows_why_one_can_play_no_task(tmp_path):
    def create(env):
        assert env.id == "BeamPlacement-v0"
        return lambda _: np.zeros(env.facts["users"])

    agents = {"zero": Agent(create=create, priority_action=True)}
    options = {"episodes": 1, "bounds": False, "workers": 1, "report": False}
    done = benchmark(agents, tasks=["placement"], out=tmp_path, **options)
    assert done["scores"][0]["agent"] == "zero" and done["scores"][0]["score"]["mean"] > 0
    assert "zero" in (tmp_path / "scores.csv").read_text()
    with pytest.raises(AssertionError):
        benchmark(agents, tasks=["loaded"], **options)
