"""Runs the Python of the README, the manual and examples/, except the scripts that need PyTorch."""

import re
import runpy

import pytest
from conftest import ROOT

PAGES = [ROOT / "README.md", ROOT / "python/README.md", *sorted(ROOT.glob("docs/*.md"))]
BRIEFLY = {"satellites.py": ["--iterations=1", "--episodes=1"]}
BLOCKS = [
    pytest.param(code, id=f"{page.relative_to(ROOT)}-{index}")
    for page in PAGES
    if page.exists()
    for index, code in enumerate(re.findall(r"^```python\n(.*?)^```", page.read_text(), re.M | re.S))
]


@pytest.mark.parametrize("code", BLOCKS)
def test_code_block_runs(code, monkeypatch):
    monkeypatch.chdir(ROOT)
    exec(code, {})


@pytest.mark.parametrize(
    "name",
    [
        path.name
        for path in sorted(ROOT.glob("examples/*.py"))
        if "import torch" not in path.read_text() and path.name != "graph_gen.py"  # test_tools.py has that.
    ],
)
def test_example_runs_and_prints(name, capsys, monkeypatch):
    monkeypatch.setattr("sys.argv", [name, *BRIEFLY.get(name, [])])
    runpy.run_path(ROOT / "examples" / name, run_name="__main__")
    assert capsys.readouterr().out
