import gc
import os
import select
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT, TOY_MODULE

from leo_beam_gym import BeamEnv, ServerError, locate
from leo_beam_gym.patience import Patience

PRINT, SPIN, CRASH = ({"mode": [mode], "add": np.zeros(6)} for mode in (1, 2, 3))


def process_of(env):
    return env._remote.server.process


def test_a_killed_server_is_an_exception(toy):
    toy.reset()
    process_of(toy).kill()
    for _ in range(2):
        with pytest.raises(ServerError, match="killed by signal 9"):
            toy.reset()


def test_a_crash_in_mid_request_shows_the_servers_last_words(toy):
    toy.reset()
    with pytest.raises(ServerError, match=r"(?s)exited with code 7.*mode 3"):
        toy.step(CRASH)


def test_printing_neither_blocks_the_server_nor_keeps_it_from_exiting(toy):
    toy.reset()
    assert [toy.step(PRINT)[3] for _ in range(3)] == [False, False, True]
    toy.close()
    assert process_of(toy).returncode == 0
    with pytest.raises(ServerError, match="closed"):
        toy.reset()


def test_a_stuck_server_meets_the_timeout():
    with BeamEnv("Toy-v0", imports=TOY_MODULE, timeout_s=60) as env:
        env.reset()
        env._remote.server._timeout_s = 0.1
        with pytest.raises(ServerError, match=r"no reply in 0\.1 s"):
            env.step(SPIN)
        assert process_of(env).returncode is not None


def test_an_interrupted_request_ends_the_server(toy):
    toy.reset()
    before = signal.signal(signal.SIGUSR1, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.5, signal.pthread_kill, (threading.get_ident(), signal.SIGUSR1)).start()
        toy.step(SPIN)
    signal.signal(signal.SIGUSR1, before)
    assert process_of(toy).returncode is not None


def test_a_forgotten_environment_ends_its_server():
    process = process_of(BeamEnv("Toy-v0", imports=[TOY_MODULE]))
    gc.collect()
    # The start-up timer's thread may be the last to let go, and then it closes the server.
    assert process.wait(10) == 0


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_child_cannot_disturb_its_parents_server(toy):
    if (child := os.fork()) == 0:
        try:
            toy.reset()
        except ServerError:
            toy.close()
            os._exit(0)
        finally:
            os._exit(1)
    assert os.waitpid(child, 0)[1] == 0
    assert toy.reset(seed=1)[1]["seed"] == 1


@pytest.mark.skipif(sys.platform != "linux", reason="pidfd_open is Linux's")
def test_a_busy_server_does_not_outlive_a_killed_python():
    program = f"""
import leo_beam_gym
env = leo_beam_gym.BeamEnv("Toy-v0", imports=[{str(TOY_MODULE)!r}])
env.reset()
print(env._remote.server.process.pid, flush=True)
env.step({{"mode": [2], "add": [0] * 6}})
"""
    pipe = subprocess.PIPE
    with subprocess.Popen([sys.executable, "-c", program], stdout=pipe, stderr=pipe) as python:
        server = os.pidfd_open(int(python.stdout.readline()))
        assert b"mode 2\n" in python.stderr
        python.kill()
        assert select.select([server], [], [], 60)[0] == [server]
    os.close(server)


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("read line; echo Welcome", "Welcome.*no reply"),
        ("echo 'too old' >&2; exit 3", r"(?s)code 3.*too old"),
        ("""read line; echo '{"id":null,"error":{"code":"version","message":"speaks 2"}}'""", "speaks 2"),
    ],
)
def test_a_wrong_command_is_explained(script, message, tmp_path, monkeypatch):
    command = tmp_path / "beamgym"
    command.write_text(f"#!/bin/sh\n{script}\n")
    command.chmod(0o755)
    monkeypatch.setenv("BEAMGYM", str(command))
    with pytest.raises(ServerError, match=message):
        BeamEnv("Toy-v0")


def test_finds_beamgym_or_says_how_to_get_it(tmp_path, monkeypatch):
    monkeypatch.setenv("BEAMGYM", "absent")
    with pytest.raises(ServerError, match="BEAMGYM is 'absent'"):
        locate.find_beamgym()
    monkeypatch.delenv("BEAMGYM")
    (tmp_path / "deep").mkdir()
    monkeypatch.chdir(tmp_path / "deep")
    assert Path(locate.find_beamgym()[1]) == ROOT / locate.MAIN

    (tmp_path / "node_modules").mkdir()
    (tmp_path / locate.INSTALLED).symlink_to(ROOT)
    assert Path(locate.find_beamgym()[1]) == tmp_path / locate.INSTALLED / locate.MAIN
    monkeypatch.setenv("PATH", "")
    with pytest.raises(ServerError, match="no `node` on PATH"):
        locate.find_beamgym()
    monkeypatch.setattr(locate, "_package_folders", list)
    with pytest.raises(ServerError, match="npm install"):
        locate.find_beamgym()


def test_polls_only_while_replies_are_prompt_and_cores_are_free():
    queued_s = [0.0]
    patience = Patience(lambda: queued_s[0])
    patience.note_wait(0.0001)
    assert patience.should_poll(1)
    patience.note_wait(0.005)
    assert not patience.should_poll(1.01)
    patience.note_wait(0.0001)
    queued_s[0] = 0.05
    assert [patience.should_poll(now_s) for now_s in (1.1, 2, 2.2)] == [False, False, True]
