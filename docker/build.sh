#!/bin/sh
# Makes the production build of the desk in the given folder. Run it in a copy of the repository,
# since it takes node_modules along.
set -eu
target=${1:?Name the folder to build into.}

npm ci --include=dev --ignore-scripts --no-audit --no-fund
node tools/build/bin/build.js apps/api apps/cli apps/worker
NODE_ENV=production npx vite build apps/web --logLevel=warn
npm prune --omit=dev --ignore-scripts --no-audit --no-fund

mkdir -p "$target/dist"
cp package.json "$target/"
mv node_modules "$target/"
mv dist/apps "$target/dist/"
