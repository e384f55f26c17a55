version: 1
time_factors: {java: 3, python: 5}
groups:
  - name: samples
    points: 0

  - name: basics
    points: 40
    tests:
      one-letter: "spelled text=z pattern=z"
      one-letter-missing: "spelled text=a pattern=b"
      pattern-is-text: "spelled text=abcab pattern=abcab"
      pattern-longer: "spelled text=aaa pattern=aaaa"
      both-ends: "spelled text=abc+random:30+abc pattern=abc"
      cut-short: "spelled text=bcxxab pattern=abc"
      all-alike: "spelled text=a^40 pattern=a^7"
      one-letter-pattern: "spelled text=binary:60 pattern=b"
      binary: "excerpt text=binary:500 length=4"
      periodic: "excerpt text=periodic:400 length=50"
      lookalikes: "lookalikes"
      separators: "separators word=ab"
      short: "splices word=aabaaab"
      one-letter-border: "splices word=abaabaabbabaa+bba"
      fibonacci: "splices word=fibonacci:21"
      zimin: "splices word=zimin:31+a"
      zimin-resumed: "splices word=zimin:15+b+zimin:7"
      runs: "splices word=runs:16"
      two-runs: "splices word=a^8+b+a^9+b"
      long-period: "splices word=ab^7+a"
      period-dropped: "splices word=ab^8+ba"
      period-restarted: "splices word=ab^4+a+ab^4+a"
      period-resumed: "splices word=aaab^3+a^4+baaa"
      periods-in-periods: "splices word=aab^2+a+aab^2+aa+aaba"
      nested: "splices word=nested:18"
      one-off: "one-letter-off word=binary:140"
      thue-morse: "thue-morse blocks=2"
      collisions: "hash-collisions"

  - name: large
    points: 60
    tests:
      long-restarts: "restarts word=a^270+b+a^271+b"
      thue-morse: "thue-morse blocks=4"
      collisions: "hash-collisions bases=100"
      long-borders: "spelled text=fibonacci:400000 pattern=fibonacci:70000"
      longest-pattern: "spelled text=ab^500000 pattern=ab^500000"
      near-miss: "spelled text=a^749999+b+a^250000 pattern=a^250000+b+a^250000"
      half-million-matches: "spelled text=a^1000000 pattern=a^500000"
