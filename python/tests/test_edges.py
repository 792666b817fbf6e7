"""Edge actions, the model, and asking an agent about any observation."""

import copy
import runpy
from contextlib import closing

import gymnasium
import numpy as np
import pytest
from conftest import ROOT
from gymnasium.utils.env_checker import check_env, data_equivalence

from leo_beam_gym import Agent, BeamEnv, BeamVectorEnv, InputError, evaluate

ID = "BeamFrequency-v0"
SMALL = {"set": {"steps": 3, "users.count": 20, "beams": 4}}
FLOODED = {"traffic.loadMbps": 5_000_000, "steps": 3}
VIEWS = [
    {},
    {"flat_observation": True, "flat_action": True},
    {"priority_action": True, "decoder": "search", "graph_observation": True},
    {"edge_action": True},
    {"edge_action": True, "graph_observation": True, "flat_observation": True},
]


@pytest.mark.filterwarnings("error", "ignore:.*infinity")
def test_edges_are_a_masked_discrete_space():
    with gymnasium.make(f"leo_beam_gym/{ID}", edge_action=True, **SMALL) as env:
        check_env(env.unwrapped, skip_render_check=True, skip_close_check=True)
        assert env.action_space == gymnasium.spaces.Discrete(20 * 9 + 1)
        observation, _ = env.reset(seed=0)
        slots, ended = 0, False
        while not ended:
            mask = env.get_wrapper_attr("action_masks")()
            assert mask.dtype == bool and (mask == observation["action_mask"]).all()
            observation, _, _, ended, info = env.step(env.action_space.sample(mask.astype(np.int8)))
            slots += info["slotsEnded"]
            assert info["violations"] == 0
        assert slots == 3


def test_an_edge_policy_is_evaluated_slot_by_slot():
    def first_allowed(observation):
        return observation["action_mask"].argmax()

    agents = {"edges": first_allowed, "full-reuse": "full-reuse"}
    edges, whole = evaluate(ID, agents, episodes=1, edge_action=True, workers=1, **SMALL)["results"]
    assert edges["episodes"][0]["steps"] == 3 and edges["metrics"]["servedShare"]["mean"] > 0
    assert edges["backlog"]["elapsedMs"] == whole["backlog"]["elapsedMs"]


@pytest.mark.parametrize("view", VIEWS)
def test_an_agent_answers_for_earlier_observations_as_it_did_then(view):
    with closing(BeamVectorEnv(ID, 2, scenario="loaded", set={"steps": 9}, strict=True, **view)) as envs:
        observations, _ = envs.reset(seed=0)
        first = envs.own_observation()
        history = []
        for _ in range(5):
            history.append((observations, envs.act("full-reuse")))
            assert history[-1][1] in envs.action_space
            observations = envs.step(history[-1][1])[0]
        before = envs.snapshot()
        for observations, actions in history:
            assert data_equivalence(envs.act("full-reuse", observation=observations), actions, exact=True)
        assert data_equivalence(envs.act("full-reuse", first), history[0][1], exact=True)
        assert envs.snapshot() == before


def test_an_observation_that_cannot_be_traced_is_refused():
    with BeamEnv(ID, graph_observation=True) as env:
        graph, _ = env.reset(seed=0)
        with pytest.raises(InputError, match="own_observation"):
            env.act("full-reuse", {**graph, "nodes": graph["nodes"] + 1})
        with pytest.raises(InputError, match=r"observation\.queueBits must have 96"):
            env.act("full-reuse", {**env.own_observation(), "queueBits": [1]})
        with pytest.raises(InputError, match="Only edge actions"):
            env.action_masks()


def test_zero_priorities_through_the_search_are_decoder_only():
    agents = {"zero": lambda seen: np.zeros(20), "decoder-only": "decoder-only"}
    view = {"priority_action": True, "decoder": "search"}
    zero, own = evaluate(ID, agents, episodes=1, workers=1, **view, **SMALL)["results"]
    assert zero["episodes"] == own["episodes"]


def test_an_evaluated_agent_has_the_model_of_its_own_episode():
    def act(env, seen):
        return env.solve_power(np.argsort(env.coupling() @ seen["queueBits"] - seen["queueBits"])[:4])

    agents = {"mine": Agent(create=lambda env: lambda seen: act(env, seen))}
    [result] = evaluate(ID, agents, episodes=2, **SMALL)["results"]
    with BeamEnv(ID, **SMALL) as env:
        seen, _ = env.reset(seed=1)
        for _ in range(3):
            seen, *_ = env.step(act(env, seen))
        assert env.metrics() == result["episodes"][1]["metrics"]


def played(env):
    """Each user's power, gains, coupling and bits sent, in a slot whose queues are too long to empty."""
    before, _ = env.reset(seed=1)
    coupling = env.coupling()
    beam_user = env.act("full-reuse")["beamUser"]
    mask = np.random.default_rng(0).random((len(beam_user), 8)) < 0.7
    action = env.solve_power(beam_user, mask)
    assert action in env.action_space and not action["powerW"][~mask].any()
    power = np.zeros_like(before["sinrPerW"])
    power[beam_user[beam_user >= 0]] = action["powerW"][beam_user >= 0]
    sent_bits = env.step(action)[0]["sentBits"]
    assert np.count_nonzero(sent_bits) > 5 and not coupling.diagonal().any()
    return power, before["sinrPerW"], coupling, sent_bits


@pytest.mark.parametrize(
    "settings", [{}, {"servingSatellites": 3, "satelliteAntenna": {"pattern": "bessel"}}]
)
def test_the_coupling_gives_the_bits_that_are_sent(settings):
    with BeamEnv(ID, scenario="paper", set={**FLOODED, **settings}, strict=True) as env:
        power, gain, coupling, sent_bits = played(env)
    sinr = gain * power / (1 + gain * (coupling @ power))
    assert 250e3 * np.log2(1 + sinr).sum(1) == pytest.approx(sent_bits, abs=1)


def test_the_pytorch_example_has_the_environments_rates():
    torch = pytest.importorskip("torch")
    example = runpy.run_path(ROOT / "examples/through_rates.py")
    with BeamEnv(ID, scenario="loaded", set=FLOODED, strict=True) as env:
        *model, sent_bits = played(env)
    packets = example["rates"](*(torch.tensor(array)[None] for array in model))
    assert example["PACKET_BITS"] * packets.numpy().ravel() == pytest.approx(sent_bits, abs=1)


def test_a_copy_continues_within_a_slot():
    with BeamEnv(ID, edge_action=True, **SMALL) as env:
        env.reset(seed=0)
        env.step(env.act("full-reuse"))
        with copy.deepcopy(env) as twin:
            assert data_equivalence(twin.step(180), env.step(180), exact=True)
