# Save as .github/workflows/voters.yml. Set the repository variables VOTERSMITH_GIT and
# VOTERSMITH_REV to the clone of votersmith, and the commit, that you have qualified.
name: voters
on: [push, pull_request]
permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    env:
      SHARD: ${{ matrix.shard }}/${{ strategy.job-total }}
      VOTERSMITH_GIT: ${{ vars.VOTERSMITH_GIT }}
      VOTERSMITH_REV: ${{ vars.VOTERSMITH_REV }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/cache@v4
        id: cache
        with:
          path: ~/.cargo/bin/votersmith
          key: votersmith-${{ runner.os }}-${{ vars.VOTERSMITH_REV }}
      - if: steps.cache.outputs.cache-hit != 'true'
        run: cargo install --locked --git "$VOTERSMITH_GIT" --rev "$VOTERSMITH_REV" votersmith
      - name: The committed files are current
        run: votersmith build --check
      - name: Every vector of this shard is right
        run: votersmith check --shard "$SHARD" --junit voters.xml
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: voters-${{ matrix.shard }}
          path: voters.xml
