from pathlib import Path

import pytest

import leo_beam_gym

ROOT = Path(__file__).resolve().parents[2]
TOY_MODULE = Path(__file__).with_name("toy.mjs")
# A few cells under one thin shell, as a whole country takes seconds to reset.
FEW_CELLS = {
    "area": {"centre": {"latDeg": 52.5, "lonDeg": -1.9}, "radiusKm": 30},
    "constellation.shells": [
        {"planes": 12, "satellitesPerPlane": 12, "altitudeKm": 2000, "inclinationDeg": 55}
    ],
    "cells.links": 8,
}


def quick_settings(env_id):
    """For tests of the adapter that run over every environment. The trajectory's test has the full size."""
    return {
        "BeamConstellation-v0": FEW_CELLS,
        "BeamConstellation-v1": {**FEW_CELLS, "neighbours.load": 0, "warmUpSteps": 0},
    }.get(env_id, {})


@pytest.fixture(autouse=True)
def this_clone(monkeypatch):
    monkeypatch.setenv("BEAMGYM", str(ROOT / "dist/cli/main.js"))


@pytest.fixture
def toy():
    with leo_beam_gym.BeamEnv("Toy-v0", imports=[TOY_MODULE]) as env:
        yield env
