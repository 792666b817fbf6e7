#!/usr/bin/env bash
# Makes the repository's .venv, or brings it up to date: this package, editable, with its development tools.
set -euo pipefail
cd "$(dirname "$0")/.."

[[ -x .venv/bin/pip ]] || python3 -m venv .venv
if ! cmp -s python/pyproject.toml .venv/installed.toml; then
  .venv/bin/pip install --quiet --disable-pip-version-check --editable "./python[dev]" >&2
  cp python/pyproject.toml .venv/installed.toml
fi
