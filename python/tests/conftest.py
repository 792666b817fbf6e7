from pathlib import Path

import pytest

import leo_beam_gym

ROOT = Path(__file__).resolve().parents[2]
TOY_MODULE = Path(__file__).with_name("toy.mjs")


@pytest.fixture(autouse=True)
def this_clone(monkeypatch):
    monkeypatch.setenv("BEAMGYM", str(ROOT / "dist/cli/main.js"))


@pytest.fixture
def toy():
    with leo_beam_gym.BeamEnv("Toy-v0", imports=[TOY_MODULE]) as env:
        yield env
