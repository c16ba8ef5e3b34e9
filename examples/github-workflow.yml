# Copy this to .github/workflows/bigstep.yml, and put in the address of the bigstep repository.
# `bigstep init` writes bigstep.toml. Findings appear as annotations and in the step summary.
name: bigstep
on: [push, pull_request]

permissions:
  contents: read

env:
  BIGSTEP_REPOSITORY: https://example.org/bigstep.git

jobs:
  conformance:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - run: cargo install --locked --git "$BIGSTEP_REPOSITORY" bigstep
      # Build your interpreter here, or install the language that it is written in.
      - run: bigstep check --target bigstep.toml --html bigstep.html --junit bigstep.xml
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: bigstep
          path: |
            bigstep.html
            bigstep.xml
