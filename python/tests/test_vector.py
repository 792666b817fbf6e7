from contextlib import closing

import gymnasium
import numpy as np
import pytest
from conftest import TOY_MODULE, quick_settings
from gymnasium.utils.env_checker import data_equivalence
from gymnasium.vector import AutoresetMode

from leo_beam_gym import ENV_IDS, BeamVectorEnv, InputError


@pytest.mark.parametrize(
    ("mode", "view"),
    [
        *((mode, {}) for mode in AutoresetMode),
        (AutoresetMode.SAME_STEP, {"priority_action": True, "graph_observation": True}),
    ],
)
def test_equals_gymnasiums_own_vector_environment(mode, view):
    env_id, options = "leo_beam_gym/BeamFrequency-v0", {"set": {"steps": 3}, "render_mode": "svg", **view}
    ours = gymnasium.make_vec(env_id, 2, autoreset_mode=mode, **options)
    theirs = gymnasium.make_vec(env_id, 2, "sync", {"autoreset_mode": mode}, fixed_info=False, **options)
    with closing(ours), closing(theirs):
        assert isinstance(ours, BeamVectorEnv)
        assert (ours.observation_space, ours.action_space) == (theirs.observation_space, theirs.action_space)
        for seed in (2**63 - 1, [2**70, 3], 5):
            assert data_equivalence(ours.reset(seed=seed), theirs.reset(seed=seed), exact=True)
            assert ours.np_random_seed == theirs.np_random_seed
        assert ours.render() == theirs.render()
        ours.action_space.seed(0)
        mask = np.array([True, False])  # Puts the two out of step.
        for _ in range(8):
            actions = ours.action_space.sample()
            result = ours.step(actions)
            assert data_equivalence(result, theirs.step(actions), exact=True)
            for array in result[0].values():
                array.fill(0)  # What a caller does to one observation must not reach the next.
            if mode is AutoresetMode.DISABLED:
                mask |= result[3]
            if mask.any():
                resets = [envs.reset(options={"reset_mask": mask}) for envs in (ours, theirs)]
                assert data_equivalence(*resets, exact=True)
            mask = np.zeros(2, bool)


@pytest.mark.parametrize("env_id", ENV_IDS)
def test_agents_and_snapshots_cross_an_autoreset(env_id):
    settings = {**quick_settings(env_id), "steps": 2}
    with closing(gymnasium.make_vec(f"leo_beam_gym/{env_id}", 2, set=settings)) as envs:
        envs.reset(seed=[3, 1])
        for _ in range(4):
            snapshot, actions = envs.snapshot(), envs.act("random")
            result = envs.step(actions)
            assert actions in envs.action_space and result[0] in envs.observation_space
            envs.restore(snapshot)
            assert data_equivalence(envs.step(actions), result, exact=True)


def test_batches_arrays_in_info_and_gives_every_seed_its_own_episode():
    with closing(BeamVectorEnv("Toy-v0", 3, imports=TOY_MODULE)) as envs:
        starts, infos = envs.reset(seed=2**63 - 2)
        assert len(set(starts.ravel())) == 3
        assert (envs.reset(seed=infos["seed"])[0] == starts).all()
        with pytest.raises(InputError, match="seed is -1"):
            envs.reset(seed=-1)
        add = np.arange(18).reshape(3, 2, 3) / 32
        totals, *_, infos = envs.step({"mode": np.zeros((3, 1)), "add": add})
        assert (infos["all"] == add.reshape(3, 6)).all() and infos["violations"].dtype.kind == "i"
        assert (totals[:, 0] == starts[:, 0] + add[:, 0, 1]).all()
