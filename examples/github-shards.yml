# Copy this to .github/workflows/bigstep-fuzz.yml, and put in the address of the bigstep repository.
# It fuzzes on four machines each night, and joins their reports.
name: bigstep fuzz
on:
  schedule:
    - cron: "17 3 * * *"
  workflow_dispatch:

permissions:
  contents: read

env:
  BIGSTEP_REPOSITORY: https://example.org/bigstep.git

jobs:
  shard:
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    runs-on: ubuntu-latest
    env:
      SHARD: ${{ matrix.shard }}
    steps:
      - uses: actions/checkout@v7
      - run: cargo install --locked --git "$BIGSTEP_REPOSITORY" bigstep
      # Build your interpreter here, or install the language that it is written in.
      - run: bigstep fuzz --programs 1000000 --seed "$GITHUB_RUN_NUMBER" --shard "$SHARD/4" --json "shard$SHARD.json"
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: shard${{ matrix.shard }}
          path: shard*.json

  merge:
    needs: shard
    # A shard with a finding fails, and its report is wanted most.
    if: always()
    runs-on: ubuntu-latest
    steps:
      # The reports may name a language folder or a rule file of this repository.
      - uses: actions/checkout@v7
      - run: cargo install --locked --git "$BIGSTEP_REPOSITORY" bigstep
      - uses: actions/download-artifact@v8
        with:
          merge-multiple: true
      - run: bigstep merge shard*.json
