import copy
import json
import pickle
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import gymnasium
import numpy as np
import pytest
from conftest import quick_settings
from gymnasium.utils.env_checker import check_env, data_equivalence

from leo_beam_gym import ENV_IDS, BeamEnv, ConstraintError, InputError
from leo_beam_gym.server import Server

IDLE = {"mode": [0], "add": np.zeros((2, 3))}


def plain(value):
    return json.loads(json.dumps(value, default=lambda array: array.ravel().tolist()))


def test_every_environment_of_the_server_is_registered():
    server = Server([], None)
    assert {env["id"] for env in server.request({"op": "list"})["environments"]} == set(ENV_IDS)
    server.close()


# The checker's advice on bounds does not suit physical units. Any other warning is a failure.
@pytest.mark.filterwarnings("error", "ignore:.*(infinity|symmetric and normalized|is out of date)")
@pytest.mark.parametrize("env_id", ENV_IDS)
def test_passes_gymnasiums_checker(env_id):
    with gymnasium.make(f"leo_beam_gym/{env_id}", set=quick_settings(env_id)) as env:
        check_env(env.unwrapped)


@pytest.mark.parametrize("env_id", ENV_IDS)
def test_trajectory_is_identical_to_typescripts(env_id):
    script = Path(__file__).with_name("trajectory.mjs")
    start, *steps, following = json.loads(subprocess.check_output(["node", script, env_id, "7", "12"]))
    with gymnasium.make(f"leo_beam_gym/{env_id}", set={"steps": 12}, fixed_info=False) as env:
        assert plain(env.reset(seed=7)) == [start["observation"], start["info"]]
        for step in steps:
            action = env.unwrapped.act("random")
            assert action in env.action_space
            assert plain(action) == step["action"]
            result = env.step(action)
            assert result[0] in env.observation_space
            assert plain(result) == [
                step[key] for key in ("observation", "reward", "terminated", "truncated", "info")
            ]
        assert env.unwrapped.metrics() == steps[-1]["info"]["metrics"]
        assert plain(env.reset()) == [following["observation"], following["info"]]


def test_a_heuristic_scores_the_same_through_flat_spaces():
    metrics = []
    for flat in (False, True):
        options = {"flat_observation": flat, "flat_action": flat, "strict": True, "set": {"steps": 20}}
        with BeamEnv("BeamFrequency-v0", scenario="hotspots", **options) as env:
            env.reset(seed=np.int64(1))
            for _ in range(20):
                observation, *_ = env.step(env.act("full-reuse"))
            metrics.append(env.metrics())
            env.reset()
            env.action_space.seed(0)
            with pytest.raises(ConstraintError):
                env.step(env.action_space.sample())
    assert observation.dtype == np.float32 and observation.ndim == 1
    assert metrics[1] == pytest.approx(metrics[0])


def test_snapshots_copies_and_pickles_continue_identically(toy):
    toy.reset(seed=2)
    action = {**IDLE, "add": np.full((2, 3), 0.5)}
    toy.step(action)
    snapshot = json.loads(json.dumps(toy.snapshot()))
    copies = [copy.deepcopy(toy), pickle.loads(pickle.dumps(toy))]
    expected = toy.step(action)
    toy.restore(snapshot)
    for env in [toy, *copies]:
        assert data_equivalence(env.step(action), expected, exact=True)
        env.close()


def test_actions_keep_their_order_in_any_layout_and_dtype(toy):
    rows = np.arange(6).reshape(2, 3) / 8
    for add in (rows, np.asfortranarray(rows), rows.astype(">f4"), rows.tolist(), rows.ravel()):
        toy.reset()
        assert toy.step({"mode": np.array([False]), "add": add})[4]["all"].tolist() == rows.ravel().tolist()


def test_bad_actions_name_the_field_and_change_nothing(toy):
    toy.reset(seed=0)
    before = toy.snapshot()
    for change, message in [
        ({"mode": [2**32]}, r"action\.mode\[0\] is 4294967296"),
        ({"mode": [0.5]}, r"action\.mode\[0\] is 0\.5"),
        ({"mode": ["a"]}, r"action\.mode must hold numbers"),
        ({"add": np.full((2, 3), np.nan)}, r"action\.add\[0\] is NaN"),
        ({"add": np.zeros((3, 2))}, r"action\.add must have shape \(2, 3\)"),
        ({"add": [[1], [1, 2]]}, r"action\.add must be an array"),
        ({"add": np.zeros(5)}, r"action\.add must have 6 numbers"),
        ({"mod": [0]}, 'Did you mean "mode"'),
    ]:
        with pytest.raises(InputError, match=message):
            toy.step({**IDLE, **change})
    assert toy.snapshot() == before


def test_a_bad_setting_is_a_value_error():
    with pytest.raises(ValueError, match='Did you mean "hotspots"'):
        gymnasium.make("leo_beam_gym/BeamFrequency-v0", scenario="hotspot")


def test_renders_svg():
    with gymnasium.make("leo_beam_gym/BeamRevisit-v0", render_mode="svg") as env:
        env.reset(seed=0)
        env.step(env.unwrapped.act("random"))
        assert ElementTree.fromstring(env.render()).get("aria-label").startswith("Step 1 ")
