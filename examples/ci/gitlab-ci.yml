# Add to .gitlab-ci.yml. Set the CI/CD variable VOTERSMITH_WHEEL to the address of the wheel that
# you have made and qualified; docs/flows.md says how to make one.
voters:
  image: python:3.12
  parallel: 4
  before_script:
    - pip install "votersmith[yosys] @ $VOTERSMITH_WHEEL"
  script:
    - votersmith build --check
    - votersmith check --shard "$CI_NODE_INDEX/$CI_NODE_TOTAL" --junit voters.xml
  artifacts:
    when: always
    reports:
      junit: voters.xml
