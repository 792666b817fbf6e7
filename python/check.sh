#!/usr/bin/env bash
# Lints, type-checks and tests the Python code, in the repository's .venv. Arguments go to pytest.
set -euo pipefail
cd "$(dirname "$0")/.."

python/venv.sh
npm run -s beamgym -- --version >/dev/null # Builds dist if it is stale.

config=python/pyproject.toml
.venv/bin/ruff check --config $config python bench examples
.venv/bin/ruff format --check --config $config python bench examples
.venv/bin/mypy --config-file $config python/leo_beam_gym bench/*.py examples/*.py
.venv/bin/pytest -q python "$@"
