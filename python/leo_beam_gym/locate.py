"""Finds the ``beamgym`` command."""

import json
import os
import shutil
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

from leo_beam_gym.errors import ServerError

MAIN = Path("dist", "cli", "main.js")
INSTALLED = Path("node_modules", "leo-beam-gym")


def _is_built_package(folder: Path) -> bool:
    try:
        name = json.loads((folder / "package.json").read_text(encoding="utf-8"))["name"]
    except (OSError, ValueError, KeyError, TypeError):
        return False
    return name == "leo-beam-gym" and (folder / MAIN).is_file()


def _package_folders() -> Iterator[Path]:
    for folder in (Path.cwd(), *Path.cwd().parents):
        yield folder / INSTALLED
        yield folder
    yield Path(__file__).resolve().parent.parent.parent
    # pip notes the folder that it installed from, which lies inside the npm package or a clone.
    for distribution in metadata.distributions(name="leo-beam-gym"):
        url = urlparse(json.loads(distribution.read_text("direct_url.json") or "{}").get("url", ""))
        if url.scheme == "file":
            yield Path(url2pathname(url.path)).parent


def _run_with_node(script: Path) -> list[str]:
    node = shutil.which("node")
    if node is None:
        raise ServerError(f"{script} needs Node.js 20 or later, but there is no `node` on PATH. Install it.")
    return [node, str(script)]


def find_beamgym() -> list[str]:
    """The command that runs ``beamgym``: from $BEAMGYM, an npm package or clone nearby, or PATH."""
    if chosen := os.environ.get("BEAMGYM"):
        if chosen.endswith(".js") and Path(chosen).is_file():
            return _run_with_node(Path(chosen))
        if executable := shutil.which(chosen):
            return [executable]
        raise ServerError(f"BEAMGYM is {chosen!r}, which is neither the beamgym command nor its {MAIN}.")
    for folder in _package_folders():
        if _is_built_package(folder):
            return _run_with_node(folder / MAIN)
    if executable := shutil.which("beamgym"):
        return [executable]
    raise ServerError(
        "The simulator, beamgym, was not found. It needs Node.js 20 or later. Run `npm run build` in a clone "
        f"of leo-beam-gym and set BEAMGYM to its {MAIN}, or run `npm install <the clone's git URL>` here."
    )
