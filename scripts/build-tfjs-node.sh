#!/usr/bin/env bash
# Builds the binding of @tensorflow/tfjs-node on Linux without its download, from conda-forge's libtensorflow.
# It needs micromamba and g++. The argument is the folder that keeps the library, which must stay.
set -euo pipefail

library=$(realpath -m "${1:-${XDG_CACHE_HOME:-$HOME/.cache}/leo-beam-gym/libtensorflow}")
# npm drops the optional package when its download fails.
if ! manifest=$(node -p 'require.resolve("@tensorflow/tfjs-node/package.json")' 2>/dev/null); then
  echo "error: @tensorflow/tfjs-node is not installed here. Run \`npm ci --ignore-scripts\` in the clone, then this script again." >&2
  exit 2
fi
package=$(dirname "$manifest")
node_headers=$(dirname "$(realpath "$(node -p process.execPath)")")/../include/node

# The package expects 2.9.1, whose C interface is the same. Later builds need a newer libstdc++ than Debian 12's.
[ -e "$library/lib/libtensorflow.so" ] || micromamba create -qy -p "$library" -c conda-forge 'libtensorflow=2.8.0=cpu*' >&2

mkdir -p "$package/lib/napi-v8"
g++ -std=c++17 -shared -fPIC -w -DNAPI_VERSION=8 -DNODE_GYP_MODULE_NAME=tfjs_binding \
  -I"$node_headers" -I"$library/include" "$package"/binding/tfjs_{backend,binding}.cc \
  -L"$library/lib" -ltensorflow -ltensorflow_framework -Wl,-rpath,"$library/lib" \
  -o "$package/lib/napi-v8/tfjs_binding.node"
