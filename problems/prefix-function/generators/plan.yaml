version: 1
time_factors: {java: 3, python: 5}
groups:
  - name: samples
    points: 0

  - name: basics
    points: 40
    tests:
      one-letter: "spelled word=z"
      two-alike: "spelled word=aa"
      two-different: "spelled word=ab"
      all-alike: "spelled word=a^300"
      run-then-other: "spelled word=a^40+b+a^41+b+a"
      alphabet-twice: "spelled word=abcdefghijklmnopqrstuvwxyz^2"
      random: "spelled word=random:300"
      binary: "spelled word=binary:300"
      periodic: "spelled word=periodic:200+b"
      period-broken: "spelled word=ab^9+aabb"
      fibonacci: "spelled word=fibonacci:233"
      zimin: "spelled word=zimin:127+b+zimin:63+c+zimin:31+a"
      runs: "spelled word=runs:120"
      nested: "spelled word=nested:300"
      fibonacci-splices: "splices word=fibonacci:8"
      zimin-splices: "splices word=zimin:7"
      runs-splices: "splices word=runs:7"

  - name: large
    points: 60
    tests:
      nested-splices: "splices word=nested:24"
      long-fibonacci-splices: "splices word=fibonacci:21"
      thue-morse: "spelled word=thue-morse:16384"
      long-borders: "spelled word=fibonacci:200000"
      longest-run-broken: "spelled word=a^500000+b+a^499998+c"
      longest-binary: "bordered word=binary:1000 filler=binary:998000"
