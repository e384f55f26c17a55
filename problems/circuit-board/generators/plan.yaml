version: 1
time_factors: {java: 3, python: 25}
groups:
  - name: samples
    points: 0

  - name: basics
    points: 40
    tests:
      # These are the smallest and oddest inputs that the format allows.
      one-cell: "periodic board=1x1 pattern=1x1 tile=1x1 cells=#"
      one-cell-pattern: "planted board=7x13 pattern=1x1"
      one-row: "planted board=1x60 pattern=1x3"
      one-column: "planted board=60x1 pattern=3x1"
      pattern-is-board: "planted board=5x7 pattern=5x7 copies=1"
      as-wide-as-board: "planted board=30x3 pattern=2x3"
      as-tall-as-board: "planted board=3x30 pattern=3x2"
      no-match: "near-miss board=6x9 pattern=3x3 copies=0"
      no-match-at-full-size: "near-miss board=4x4 pattern=4x4 mark=end copies=0"
      corners: "planted board=12x17 pattern=3x4 cells=all"
      digits: "planted board=14x4 pattern=2x2 cells=0123456789 copies=6"
      punctuation: "planted board=25x40 pattern=2x3 cells=all copies=30"
      both-cases: "planted board=20x30 pattern=2x2 cells=aAbB"
      # Matches overlap, and must be printed in the right order.
      all-alike: "periodic board=12x15 pattern=3x4 tile=1x1 cells=X"
      checkered: "periodic board=24x31 pattern=4x5 tile=2x2 flaws=6"
      stripes: "periodic board=30x20 pattern=7x3 tile=3x1 flaws=5"
      dense-2x2: "planted board=40x30 pattern=2x2"
      dense-3x3: "planted board=70x110 pattern=3x3"
      woven: "woven down=fibonacci:55 across=fibonacci:89 pattern=8x13"
      woven-zimin: "woven down=zimin:63 across=runs:60 pattern=15x5"
      # The pattern nearly matches in many places.
      mark-first: "near-miss board=30x40 pattern=6x7 mark=start copies=6"
      mark-last: "near-miss board=40x30 pattern=7x6 mark=end copies=6"
      one-cell-off: "one-cell-off pattern=9x11"
      one-cell-off-in-any-character: "one-cell-off pattern=5x4 cells=all"
      distinct-rows: "distinct-rows rows=70"
      tangled-rows: "tangled-rows pattern=12x8 copies=30"
      longer-tangled-rows: "tangled-rows pattern=40x14 copies=20"
      tangled-rows-in-3-letters: "tangled-rows pattern=30x10 cells=XO. copies=20"
      separators-across: "separators word=ab"
      separators-down: "separators word=aba axis=columns"
      # These words have borders inside borders. Each is tried along rows and down columns.
      every-row-of-7: "every-row length=7"
      every-row-of-5-in-3-letters: "every-row length=5 letters=3"
      short-across: "splices word=aabaaab"
      short-down: "splices word=aabaaab axis=columns"
      one-letter-border-across: "splices word=abaabaabbabaa+bba"
      one-letter-border-down: "splices word=abaabaabbabaa+bba axis=columns"
      fibonacci-across: "splices word=fibonacci:21"
      fibonacci-down: "splices word=fibonacci:21 axis=columns"
      zimin-across: "splices word=zimin:31+a"
      zimin-down: "splices word=zimin:31+a axis=columns"
      zimin-resumed-across: "splices word=zimin:15+b+zimin:7"
      zimin-resumed-down: "splices word=zimin:15+b+zimin:7 axis=columns"
      runs-across: "splices word=runs:16"
      runs-down: "splices word=runs:16 axis=columns"
      two-runs-across: "splices word=a^8+b+a^9+b"
      two-runs-down: "splices word=a^8+b+a^9+b axis=columns"
      long-period-across: "splices word=ab^7+a"
      long-period-down: "splices word=ab^7+a axis=columns"
      period-dropped-across: "splices word=ab^8+ba"
      period-dropped-down: "splices word=ab^8+ba axis=columns"
      period-restarted-across: "splices word=ab^4+a+ab^4+a"
      period-restarted-down: "splices word=ab^4+a+ab^4+a axis=columns"
      period-resumed-across: "splices word=aaab^3+a^4+baaa"
      period-resumed-down: "splices word=aaab^3+a^4+baaa axis=columns"
      periods-in-periods-across: "splices word=aab^2+a+aab^2+aa+aaba"
      periods-in-periods-down: "splices word=aab^2+a+aab^2+aa+aaba axis=columns"
      nested-across: "splices word=nested:18"
      nested-down: "splices word=nested:18 axis=columns"
      # These make common hash functions collide.
      long-row-one-off: "one-letter-off word=binary:140"
      long-column-one-off: "one-letter-off word=binary:140 axis=columns"
      thue-morse-across: "thue-morse blocks=2"
      thue-morse-down: "thue-morse blocks=2 axis=columns"
      collisions-across: "hash-collisions"
      collisions-down: "hash-collisions axis=columns"

  # Every test keeps (distinct pattern rows) × R × C within 61,000,000.
  - name: large
    points: 60
    tests:
      # These reach each limit of the statement, on boards that are thin enough to stay small.
      widest-board: "planted board=12x5500 pattern=2x2"
      tallest-board: "planted board=5500x12 pattern=2x2"
      widest-pattern: "planted board=48x5500 pattern=14x5500 cells=all copies=2"
      tallest-column: "planted board=5500x3 pattern=1x1"
      wide-distinct-rows: "planted board=50x3000 pattern=45x2900 copies=1"
      tallest-pattern: "periodic board=5500x30 pattern=5500x3 tile=5x2 flaws=2"
      lookalikes: "lookalikes"
      many-distinct-rows: "distinct-rows rows=300"
      just-over-256-rows: "distinct-rows rows=260"
      more-distinct-rows: "planted board=1150x7 pattern=1100x3 cells=all copies=2"
      every-row-of-9: "every-row length=9"
      long-borders-across: "woven down=ab^4 across=fibonacci:5500 pattern=3x1500"
      long-borders-down: "woven down=fibonacci:5500 across=ab^4 pattern=1500x3"
      long-restarts-across: "restarts word=a^270+b+a^271+b"
      long-restarts-down: "restarts word=a^270+b+a^271+b axis=columns"
      long-run-one-off-across: "one-letter-off word=a^300+b+a^9"
      long-run-one-off-down: "one-letter-off word=a^300+b+a^9 axis=columns"
      thue-morse-across: "thue-morse blocks=4"
      thue-morse-down: "thue-morse blocks=4 axis=columns"
      collisions-across: "hash-collisions bases=300"
      collisions-down: "hash-collisions bases=300 axis=columns"
      many-matches: "planted board=800x700 pattern=1x2"
      # Most places really match, so a quick check before the full comparison saves nothing.
      checkered-matches: "periodic board=1900x1900 pattern=1100x1100 tile=2x2"
      million-matches: "periodic board=2299x2299 pattern=1300x1300 tile=1x1 cells=#"
      tall-near-miss: "near-miss board=5500x2400 pattern=2750x2 mark=end"
      full-size-near-miss: "near-miss board=5500x5500 pattern=2750x2000 copies=4"
      # A row matches at every third cell. The cell after a match looks like the start of another
      # and is not, so a loop around strstr has to prepare the whole row of the pattern each time.
      restarts-after-matches: "woven down=b+a^1499 across=aab^1833 pattern=2x2750"

  - name: expert
    points: 20
    optional: true
    tests:
      most-distinct-rows: "distinct-rows rows=5500"
      overlapping-distinct-rows: "periodic board=5500x5500 pattern=2400x500 tile=700x16 flaws=3"
      full-size-random: "planted board=5500x5500 pattern=4000x80 copies=9"
      wide-distinct-rows: "periodic board=5500x5500 pattern=2750x2750 tile=90x1 cells=all"
