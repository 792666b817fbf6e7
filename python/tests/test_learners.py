"""Priorities, graphs and an agent for each satellite."""

import sys
from contextlib import closing

import gymnasium
import numpy as np
import pytest
from conftest import quick_settings
from gymnasium.utils.env_checker import check_env, data_equivalence
from pettingzoo.test import parallel_api_test, parallel_seed_test

from leo_beam_gym import ENV_IDS, BeamEnv, InputError, parallel_env

VIEW = {"priority_action": True, "graph_observation": True}
SMALL = {
    "BeamFrequency-v0": {"servingSatellites": 2, "users.count": 40},
    "BeamHopping-v0": {"slots": 10},
}


def small(env_id):
    return {"set": {**SMALL.get(env_id, quick_settings(env_id)), "steps": 3}, "strict": True}


@pytest.mark.filterwarnings("error", "ignore:.*is out of date")
@pytest.mark.parametrize("env_id", ENV_IDS)
def test_the_view_passes_gymnasiums_checker_and_names_its_features(env_id):
    with gymnasium.make(f"leo_beam_gym/{env_id}", **small(env_id), **VIEW) as made:
        env = made.unwrapped
        check_env(env, skip_render_check=True, skip_close_check=True)
        graph, _ = env.reset(seed=0)
        nodes, neighbours = graph["neighbours"].shape
        assert env.action_space == gymnasium.spaces.Box(-1, 1, (nodes,))
        assert graph["nodes"].shape == (nodes, len(env.feature_names["nodes"]))
        assert graph["links"].shape == (nodes, neighbours, len(env.feature_names["links"]))
        assert env.facts
        assert env.act("random") in env.action_space


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("env_id", ENV_IDS)
def test_passes_pettingzoos_api_test(env_id):
    with closing(parallel_env(env_id, **small(env_id))) as env:
        parallel_api_test(env, num_cycles=10)
        views, _ = env.reset(seed=1)
        assert all(views[agent] in env.observation_space(agent) for agent in env.agents)
        assert env.state() in env.state_space


@pytest.mark.parametrize("env_id", ["BeamFrequency-v0", "BeamHopping-v0"])
def test_passes_pettingzoos_seed_test(env_id):
    parallel_seed_test(lambda: parallel_env(env_id, **small(env_id)), num_cycles=10)


def test_each_satellite_sees_and_ranks_its_own_users():
    env_id = "BeamFrequency-v0"
    with closing(parallel_env(env_id, **small(env_id))) as env:
        with BeamEnv(env_id, **small(env_id), priority_action=True) as central:
            satellite_of = central.reset(seed=5)[0]["userSatellite"]
            priorities = np.linspace(-1, 1, central.facts["users"])
            _, reward, _, _, info = central.step(priorities)
        views, _ = env.reset(seed=5)
        assert set(satellite_of) == {0, 1}
        for satellite, view in enumerate(views.values()):
            own = satellite_of == satellite
            assert view["action_mask"][own].any() and (view["serving"] == own).all()
            assert not any(view[name][~own].any() for name in ("nodes", "links", "action_mask"))
            assert own[view["neighbours"][view["neighbours"] >= 0]].all()
        actions = {agent: np.where(views[agent]["serving"], priorities, 1) for agent in env.agents}
        with pytest.raises(InputError, match="keys satellite_0, satellite_1"):
            env.step({"satellite_0": priorities})
        with pytest.raises(InputError, match=r"actions\['satellite_1'\] must be 40 finite"):
            env.step({**actions, "satellite_1": priorities[1:]})
        _, rewards, _, _, infos = env.step(actions)
        assert rewards == dict.fromkeys(env.agents, reward)
        assert data_equivalence(infos["satellite_1"], info, exact=True)


def test_says_how_to_get_pettingzoo(monkeypatch):
    monkeypatch.delitem(sys.modules, "leo_beam_gym.parallel", raising=False)
    monkeypatch.setitem(sys.modules, "pettingzoo", None)
    with pytest.raises(ModuleNotFoundError, match="pip install pettingzoo"):
        parallel_env("BeamHopping-v0")
