"""What Gymnasium's users expect of any environment, and the files that their tools read."""

import copy
import csv
import json
import pickle
import runpy
import shlex
import subprocess
import sys
from contextlib import closing

import gymnasium
import numpy as np
import pytest
from conftest import FEW_CELLS, ROOT, quick_settings
from gymnasium.utils.env_checker import data_equivalence
from tensorboard.backend.event_processing.event_accumulator import EventAccumulator

from leo_beam_gym import ENV_IDS, BeamEnv, BeamVectorEnv, parallel_env, server

ID = "leo_beam_gym/BeamFrequency-v0"


def beamgym(*words):
    return subprocess.run(
        ["node", ROOT / "dist/cli/main.js", *map(str, words)], capture_output=True, text=True
    )


def form(info):
    return {key: form(value) if isinstance(value, dict) else np.shape(value) for key, value in info.items()}


@pytest.mark.parametrize(
    ("env_id", "view"), [*((env_id, {}) for env_id in ENV_IDS), (ID, {"edge_action": True})]
)
def test_info_keeps_its_keys_and_a_copy_continues(env_id, view):
    settings = {**quick_settings(env_id), "steps": 3}
    with BeamEnv(env_id, set=settings, **view) as env:
        infos, ended = [env.reset(seed=4)[1]], False
        with copy.deepcopy(env) as twin:
            while not ended:
                action = env.action_space.sample()
                *_, terminated, truncated, info = result = env.step(action)
                assert data_equivalence(twin.step(action), result, exact=True)
                infos.append(info)
                ended = terminated or truncated
        assert all(form(info) == form(infos[0]) and info["seed"] == 4 for info in infos)
        assert infos[-1]["metrics"] == env.metrics() and not any(infos[-2]["metrics"].values())


def test_minari_records_the_infos(tmp_path, monkeypatch):
    minari = pytest.importorskip("minari")
    monkeypatch.setenv("MINARI_DATASETS_PATH", str(tmp_path))
    with closing(minari.DataCollector(gymnasium.make(ID, set={"steps": 3}), record_infos=True)) as env:
        env.reset(seed=0)
        costs = [env.step(env.action_space.sample())[4]["costs"]["power-budget"] for _ in range(3)]
        [episode] = env.create_dataset("test/beams-v0").iterate_episodes()
    assert episode.infos["costs"]["power-budget"].tolist() == [0, *costs] and min(costs) > 1


def test_a_copy_has_the_settings_as_they_were(tmp_path):
    path, settings = tmp_path / "scenario.yaml", {"users.count": 8}
    path.write_text("traffic: { loadMbps: 100 }")
    with closing(gymnasium.make_vec(ID, 2, scenario=path, set=settings)) as envs:
        envs.reset(seed=0)
        action = envs.action_space.sample()
        envs.step(action)
        pickled = pickle.dumps(envs)
        path.unlink()
        settings["users.count"] = 9
        with closing(pickle.loads(pickled)) as twin:
            assert twin.scenario == envs.scenario
            assert data_equivalence(twin.step(action), envs.step(action), exact=True)


@pytest.mark.parametrize("limit", [2, 5])
def test_max_episode_steps_shortens_and_lengthens(limit):
    options = {"set": {"steps": 3, "users.count": 4}, "max_episode_steps": limit}
    with gymnasium.make(ID, **options) as env, gymnasium.make(env.spec) as again:
        for one in (env, again):
            one.reset(seed=0)
            steps = [one.step(one.action_space.sample()) for _ in range(limit)]
            assert [step[3] for step in steps] == [False] * (limit - 1) + [True]
            assert steps[-1][4]["metrics"] == one.unwrapped.metrics()
    with closing(gymnasium.make_vec(ID, 2, **options)) as envs:
        envs.reset(seed=0)
        ends = [envs.step(envs.action_space.sample())[3].all() for _ in range(2 * limit + 1)]
        assert np.flatnonzero(ends).tolist() == [limit - 1, 2 * limit]


def test_renders_pixels_of_one_size():
    with closing(BeamVectorEnv(ID, 2, render_mode="rgb_array")) as envs:
        envs.reset(seed=0)
        before = envs.render()
        envs.step(envs.act("full-reuse"))
        after = envs.render()
    assert {(frame.shape, frame.dtype.name) for frame in (*before, *after)} == {((720, 1040, 3), "uint8")}
    assert (before[0] != after[0]).any() and (after[0] != after[1]).any()


def test_a_flat_clock_shows_every_step():
    with BeamEnv("BeamConstellation-v0", set={**FEW_CELLS, "steps": 3}, flat_observation=True) as env:
        seen = [env.reset(seed=0)[0], *(env.step(env.action_space.sample())[0] for _ in range(3))]
        assert (np.diff([flat[1] for flat in seen]) % 86_400_000).tolist() == [env.scenario["stepMs"]] * 3


def test_each_satellite_has_a_flat_view():
    options = {"set": {"steps": 2, "slots": 10}}
    with closing(parallel_env("BeamHopping-v0", **options)) as env:
        space, views = env.observation_space("satellite_0"), env.reset(seed=0)[0]
    with closing(parallel_env("BeamHopping-v0", flat_observation=True, **options)) as env:
        for agent, flat in env.reset(seed=0)[0].items():
            assert flat in env.observation_space(agent)
            assert (flat == gymnasium.spaces.flatten(space, views[agent])).all()
        assert env.step(env.act("lookahead"))[4]["satellite_0"]["violations"] == 0


def test_warns_where_gymnasium_miscounts_episodes(monkeypatch):
    monkeypatch.setattr(gymnasium, "__version__", "1.2.3")
    with pytest.warns(UserWarning, match="RecordEpisodeStatistics"):
        BeamVectorEnv(ID, 1, "same-step").close()


def test_windows_starts_the_server_out_of_reach_of_ctrl_c(monkeypatch):
    with monkeypatch.context() as windows:
        windows.setattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0x200, raising=False)
        windows.setattr(subprocess, "CREATE_NO_WINDOW", 0x8000000, raising=False)
        windows.setattr(sys, "platform", "win32")
        assert server._shielding() == {"creationflags": 0x8000200}


@pytest.mark.parametrize(
    "view", [{}, {"edge_action": True, "graph_observation": True, "flat_observation": True}]
)
def test_a_collected_data_set_replays(view, tmp_path):
    out = tmp_path / "data.npz"
    words = ["collect", "--agent", "full-reuse", "--episodes", 2, "--steps", 3, "--out", out]
    words += [f"--{flag.replace('_', '-')}" for flag in view]
    assert beamgym(*words).returncode == 0
    refusal = beamgym(*words)
    assert refusal.returncode == 2 and "--overwrite" in refusal.stderr
    data = dict(np.load(out))

    def row(name, at):
        fields = {key.split("/")[1]: data[key][at] for key in data if key.startswith(f"{name}/")}
        return fields or data[name][at]

    metadata, at = json.loads(str(data["metadata"])), 0
    with BeamEnv(metadata["env"], scenario=metadata["scenario"], strict=True, **view) as env:
        for episode, seed in enumerate(data["episode_seeds"]):
            observation, _ = env.reset(seed=seed)
            for _ in range(data["episode_lengths"][episode]):
                assert data_equivalence(observation, row("observations", at), exact=True)
                observation, reward, _, truncated, info = env.step(row("actions", at))
                assert (reward, truncated) == (data["rewards"][at], data["truncations"][at])
                at += 1
            assert data_equivalence(observation, row("final_observations", episode), exact=True)
            assert info["metrics"] == row("episode_metrics", episode)
    assert at == len(data["rewards"]) and data["truncations"].sum() == 2


def test_tensorboard_reads_a_resumed_training_and_the_suggested_command_keeps_its_scenario(tmp_path):
    run = tmp_path / "my run"
    words = ["train", "--policy", "gnn-kmeans", "--out", run, "--workers", 1]
    scenario = [
        "--scenario",
        "loaded",
        "--reward",
        "backlog",
        "--steps",
        4,
        "--set",
        "users.count=12",
        "--set",
        "beams=2",
    ]
    assert (
        beamgym(*words, *scenario, "--iterations", 1, "--recipe", "lanes=1", "--tensorboard").returncode == 0
    )
    printed = beamgym(*words, "--resume", "--iterations", 2).stdout
    with open(run / "log.csv") as file:
        rows = list(csv.DictReader(file))
    events = EventAccumulator(str(run)).Reload()
    curve = events.Scalars("validation/backlogMbit")
    assert [point.step for point in curve] == [int(row["iteration"]) for row in rows] == [0, 2]
    assert [point.value for point in curve] == pytest.approx([float(row["validation"]) for row in rows])
    assert events.Scalars("train/loss")[-1].value == pytest.approx(float(rows[-1]["loss"]))

    command = shlex.split(printed.split("Evaluate with: beamgym ")[1])
    done = json.loads(
        beamgym(*command, "--episodes=1", "--json", "--no-report", f"--out={tmp_path}/e").stdout
    )
    trained = json.loads((run / "checkpoint.json").read_text())["settings"]
    assert (done["scenario"], done["reward"]) == (trained["scenario"], "backlog")


@pytest.mark.parametrize(("scenario", "reward"), [("loaded", "latency"), ("overload", "alpha-utility")])
def test_numpy_plays_the_exported_graph_gen(scenario, reward, tmp_path):
    out = tmp_path / "weights.safetensors"
    assert beamgym("export", "graph-gen", "--out", out).returncode == 0
    example = runpy.run_path(ROOT / "examples/graph_gen.py")
    with BeamEnv(ID, scenario=scenario, reward=reward, strict=True) as env:
        agent = example["GraphGen"](out, env.facts, env.scenario, reward)
        seen, _ = env.reset(seed=0)
        gaps_w = []
        for _ in range(10):
            own, expected = agent.act(seen, env.coupling()), env.act("graph-gen")
            is_alike = (own["beamUser"] == expected["beamUser"]).all()
            gaps_w.append(abs(own["powerW"] - expected["powerW"]).max() if is_alike else np.inf)
            seen = env.step(own)[0]
    # The shipped agent works in float32, and in a few slots the rounds magnify that.
    assert sorted(gaps_w)[-3] < 1e-3
    refusal = beamgym("export", "full-reuse", "--out", out, "--overwrite")
    assert refusal.returncode == 2 and "no trained weights" in refusal.stderr
