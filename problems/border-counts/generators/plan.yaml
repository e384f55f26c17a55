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
      no-border: "spelled word=a^20+b"
      alphabet-twice: "spelled word=abcdefghijklmnopqrstuvwxyz^2"
      overlapping: "spelled word=aba^9+ab"
      runs-around: "spelled word=a^7+b+a^12+b+a^5"
      long-run-first: "spelled word=a^9+ba"
      long-run-then-period: "spelled word=a^9+baba"
      random: "bordered word=random:5 filler=random:200"
      binary: "bordered word=binary:6 filler=binary:300"
      periodic: "spelled word=periodic:200"
      fibonacci: "spelled word=fibonacci:233"
      zimin: "spelled word=zimin:127"
      nested: "bordered word=nested:30 filler=nested:100"
      fibonacci-splices: "splices word=fibonacci:8"
      zimin-splices: "splices word=zimin:7"
      runs-splices: "splices word=runs:7"

  - name: large
    points: 60
    tests:
      nested-splices: "splices word=nested:24"
      thue-morse: "spelled word=thue-morse:16384"
      longer-thue-morse: "spelled word=thue-morse:32768"
      longest-fibonacci: "spelled word=fibonacci:1000000"
      longest-run-broken: "spelled word=a^899999+b+a^100000"
      many-borders: "spelled word=ab^500000"
