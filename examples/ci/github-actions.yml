# Save as .github/workflows/voters.yml. Set the repository variable VOTERSMITH_WHEEL to the address of
# the wheel that you have made and qualified; docs/flows.md says how to make one.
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
      VOTERSMITH_WHEEL: ${{ vars.VOTERSMITH_WHEEL }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Install votersmith and Yosys
        run: pip install "votersmith[yosys] @ $VOTERSMITH_WHEEL"
      - name: The committed files are current
        run: votersmith build --check
      - name: Every vector of this shard is right
        run: votersmith check --shard "$SHARD" --junit voters.xml
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: voters-${{ matrix.shard }}
          path: voters.xml
