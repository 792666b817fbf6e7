from contextlib import closing

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import data_equivalence
from gymnasium.vector import AutoresetMode

from leo_beam_gym import ENV_IDS, BeamVectorEnv
from leo_beam_gym.info import batch_infos, with_floats


@pytest.mark.parametrize("mode", AutoresetMode)
def test_equals_gymnasiums_own_vector_environment(mode):
    env_id, settings = "leo_beam_gym/BeamFrequency-v0", {"steps": 3}
    ours = gymnasium.make_vec(env_id, 2, autoreset_mode=mode, set=settings)
    theirs = gymnasium.make_vec(env_id, 2, "sync", {"autoreset_mode": mode}, set=settings)
    with closing(ours), closing(theirs):
        assert isinstance(ours, BeamVectorEnv)
        assert (ours.observation_space, ours.action_space) == (theirs.observation_space, theirs.action_space)
        assert data_equivalence(ours.reset(seed=5), theirs.reset(seed=5), exact=True)
        ours.action_space.seed(0)
        mask = np.array([True, False])  # Puts the two out of step.
        for _ in range(8):
            actions = ours.action_space.sample()
            result = ours.step(actions)
            assert data_equivalence(result, theirs.step(actions), exact=True)
            if mode is AutoresetMode.DISABLED:
                mask |= result[3]
            if mask.any():
                resets = [envs.reset(options={"reset_mask": mask}) for envs in (ours, theirs)]
                assert data_equivalence(*resets, exact=True)
            mask = np.zeros(2, bool)


@pytest.mark.parametrize("env_id", ENV_IDS)
def test_agents_and_snapshots_cross_an_autoreset(env_id):
    with closing(gymnasium.make_vec(f"leo_beam_gym/{env_id}", 2, set={"steps": 2})) as envs:
        envs.reset(seed=[3, 1])
        for _ in range(4):
            snapshot, actions = envs.snapshot(), envs.act("random")
            result = envs.step(actions)
            assert actions in envs.action_space and result[0] in envs.observation_space
            envs.restore(snapshot)
            assert data_equivalence(envs.step(actions), result, exact=True)


def test_a_whole_number_does_not_truncate_the_rest_of_its_batch():
    infos = batch_infos([with_floats({"bits": 0, "violations": 1}), {"bits": 0.5}, {"seed": 4}])
    assert infos["bits"].tolist() == [0, 0.5, 0]
    assert infos["_bits"].tolist() == [True, True, False]
    assert infos["violations"].dtype.kind == "i"
