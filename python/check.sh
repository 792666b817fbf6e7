#!/usr/bin/env bash
# Lints, type-checks and tests the Python code, in the repository's .venv.
set -euo pipefail
cd "$(dirname "$0")/.."

[[ -f dist/cli/main.js ]] || npm run -s build
[[ -x .venv/bin/pip ]] || python3 -m venv .venv
if ! cmp -s python/pyproject.toml .venv/installed.toml; then
  .venv/bin/pip install --quiet --editable "./python[dev]"
  cp python/pyproject.toml .venv/installed.toml
fi

config=python/pyproject.toml
.venv/bin/ruff check --config $config python bench examples
.venv/bin/ruff format --check --config $config python bench examples
.venv/bin/mypy --config-file $config python/leo_beam_gym bench/*.py examples/*.py
.venv/bin/pytest -q python "$@"
