name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  actions: read
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  affected:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    env:
      TEST_POSTGRES: testcontainers
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0
      - uses: actions/setup-node@v5
        with:
          node-version: 24
          cache: npm
      # Compares with the last commit that passed, so that a failed change stays affected.
      - uses: nrwl/nx-set-shas@v4
      # The runner has Chrome, and the PostgreSQL programs that some tests start themselves.
      - run: sudo apt-get update && sudo apt-get install -y --no-install-recommends pgbouncer redis-server
      - run: npm ci --ignore-scripts
      - run: npm run format:check
      - run: npx nx sync:check
      - run: npx nx affected --targets=lint,typecheck,build
      - run: npm run affected -- --parallel=1

  check:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        check: [api, package, compatibility, released, workspace, deployment]
    steps:
      - uses: actions/checkout@v5
        with:
          # check:released builds the releases from the history.
          fetch-depth: 0
      - uses: actions/setup-node@v5
        with:
          node-version: 24
          cache: npm
      - uses: mamba-org/setup-micromamba@v2
        if: matrix.check == 'compatibility' || matrix.check == 'deployment'
      - run: sudo apt-get update && sudo apt-get install -y --no-install-recommends pgbouncer
        if: matrix.check == 'deployment'
      - uses: actions/cache@v4
        if: matrix.check == 'released'
        with:
          path: /tmp/ambit-cache-*/release-*
          key: releases-${{ runner.os }}-${{ hashFiles('tools/released/src/releases.ts') }}
      - run: npm run check:${{ matrix.check }}
