version: 1
languages:
  c:
    compiler: gcc
    flags: [-O1, -DTHREE=3]
  python:
    compiler: python3
    run_flags: [-O]
