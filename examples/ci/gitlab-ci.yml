# Add to .gitlab-ci.yml. Set the CI/CD variables VOTERSMITH_GIT and VOTERSMITH_REV to the clone of
# votersmith, and the commit, that you have qualified.
voters:
  image: rust:1.95
  parallel: 4
  cache:
    key: votersmith-$VOTERSMITH_REV
    paths: [.votersmith]
  before_script:
    - export PATH="$PWD/.votersmith/bin:$PATH"
    - command -v votersmith || cargo install --locked --root .votersmith --git "$VOTERSMITH_GIT" --rev "$VOTERSMITH_REV" votersmith
  script:
    - votersmith build --check
    - votersmith check --shard "$CI_NODE_INDEX/$CI_NODE_TOTAL" --junit voters.xml
  artifacts:
    when: always
    reports:
      junit: voters.xml
