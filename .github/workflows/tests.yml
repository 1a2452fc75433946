# Nobody has seen this workflow run. Of the systems in it, only Linux has been tried: see docs/status.md.
name: tests

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  linux:
    name: Linux, ${{ matrix.name }}
    runs-on: ubuntu-latest
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        include:
          - {name: locked versions, python: "3.13", sync: --locked}
          - {name: lowest versions, python: "3.11", sync: --resolution lowest-direct}
          - {name: Ray 2.59, python: "3.12", sync: --locked, ray: "2.59", tests: tests/runtime}
          - {name: Ray 2.60, python: "3.12", sync: --locked, ray: "2.60", tests: tests/runtime}
    steps:
      - uses: actions/checkout@v4
      - uses: astral-sh/setup-uv@v6
      - run: sudo apt-get update && sudo apt-get install --yes strace
      - run: uv sync --python ${{ matrix.python }} ${{ matrix.sync }}
      - if: matrix.ray
        run: uv pip install 'ray[default]==${{ matrix.ray }}.*'
      - if: matrix.name == 'locked versions'
        run: |
          uv run --no-sync ruff check .
          uv run --no-sync ruff format --check .
          for platform in linux darwin win32; do uv run --no-sync mypy --platform "$platform"; done
      # Only root may make the three hosts.
      - run: sudo env "PATH=$PATH" .venv/bin/pytest ${{ matrix.tests }}

  # Many of the other tests need POSIX signals or Linux namespaces.
  laptops:
    name: ${{ matrix.system }}
    runs-on: ${{ matrix.system }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        system: [macos-latest, windows-latest]
    steps:
      - uses: actions/checkout@v4
      - uses: astral-sh/setup-uv@v6
      - run: uv sync --python 3.12 --locked
      - run: uv run pytest tests/test_platforms.py tests/test_graph.py tests/test_motifs.py tests/sdp
      - name: The default release, on Ray
        run: uv run raymotif release examples/communities.csv --epsilon 2 --output synthetic.csv
