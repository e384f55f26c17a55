version: 1
time_factors: {java: 3, python: 15}
groups:
  - name: samples
    points: 0

  - name: basics
    points: 40
    tests:
      # These are the smallest and oddest inputs that the format allows.
      one-letter-each: "spelled jewels=a bombs=b mines=a"
      only-a-bomb: "spelled jewels=a bombs=b mines=b"
      nothing-found: "spelled jewels=ruby bombs=tnt mines=coal,rub,uby,tn"
      words-longer-than-mines: "spelled jewels=a^9,b bombs=b^9 mines=a^8,b^8,a,b"
      every-mine-counts: "spelled jewels=z bombs=zz mines=z,az,za,zaz times=6"
      word-in-both-lists: "spelled jewels=ab,c bombs=ab mines=ab,c,cab,abc,ac"
      repeated-words: "spelled jewels=ab,ab,ab,d bombs=c,c mines=ab,abc,c,abab,cab,d,cd,ab"
      word-spans-two-mines: "spelled jewels=ab bombs=z mines=a,b"
      bombs-end-together: "spelled jewels=c bombs=ab,b mines=ab,c"
      scattered-answers: "spelled jewels=a bombs=z mines=b,b,b,b,b,b,b,a,a,b,b,b,b,b,b,b,b,a"
      bomb-ends-the-line: "spelled jewels=a bombs=bc mines=a,abc,a,bca,a,abc"
      jewel-ends-the-line: "spelled jewels=ab bombs=c mines=c,c,cc,xab"
      occurrences-in-hundreds: "spelled jewels=a bombs=b mines=a^128,a^255,a^256,a^512,a+b^128,a+b^256,a"
      # These catch a matcher that keeps its state from one mine to the next.
      split-jewels: "split-words words=abc,dd,efefg,hih"
      split-bombs: "split-words words=abc,dd,efefg,hih role=bomb"
      # Words lie inside other words, or overlap them.
      random-words: "planted jewels=6 bombs=4 line=1500 mine=20"
      three-letters: "planted jewels=4 bombs=7 shortest=3 longest=7 letters=3 line=3000 mine=16"
      one-letter: "every-mine jewels=aaa,a^5 bombs=a^9,a^12 length=14"
      jewels-inside-bombs: "every-mine jewels=ab,bba bombs=aabb,babab,abbaa length=9"
      bombs-inside-jewels: "every-mine jewels=abcab,ca,bbc bombs=bca,cc length=6"
      nested-words: "nested-words cases=12"
      hidden-jewels: "suffix-chains cases=10 depth=4"
      hidden-bombs: "suffix-chains cases=10 depth=4 role=bomb"
      every-word-counts: "dictionary jewels=70 bombs=70 shortest=4 longest=6 probes=71"
      lookalike-jewels: "lookalikes"
      lookalike-bombs: "lookalikes role=bomb"
      separators-in-jewels: "separators word=ab"
      separators-in-bombs: "separators word=aba role=bomb"
      # These words have borders inside borders. Each is tried as a jewel and as a bomb.
      every-jewel-of-7: "every-word length=7"
      every-bomb-of-7: "every-word length=7 role=bomb"
      short-jewel: "splices word=aabaaab"
      short-bomb: "splices word=aabaaab role=bomb"
      one-letter-border-jewel: "splices word=abaabaabbabaa+bba"
      one-letter-border-bomb: "splices word=abaabaabbabaa+bba role=bomb"
      fibonacci-jewel: "splices word=fibonacci:21"
      fibonacci-bomb: "splices word=fibonacci:21 role=bomb"
      zimin-jewel: "splices word=zimin:31+a"
      zimin-bomb: "splices word=zimin:31+a role=bomb"
      zimin-resumed-jewel: "splices word=zimin:15+b+zimin:7"
      zimin-resumed-bomb: "splices word=zimin:15+b+zimin:7 role=bomb"
      runs-jewel: "splices word=runs:16"
      runs-bomb: "splices word=runs:16 role=bomb"
      two-runs-jewel: "splices word=a^8+b+a^9+b"
      two-runs-bomb: "splices word=a^8+b+a^9+b role=bomb"
      long-period-jewel: "splices word=ab^7+a"
      long-period-bomb: "splices word=ab^7+a role=bomb"
      period-dropped-jewel: "splices word=ab^8+ba"
      period-dropped-bomb: "splices word=ab^8+ba role=bomb"
      period-restarted-jewel: "splices word=ab^4+a+ab^4+a"
      period-restarted-bomb: "splices word=ab^4+a+ab^4+a role=bomb"
      period-resumed-jewel: "splices word=aaab^3+a^4+baaa"
      period-resumed-bomb: "splices word=aaab^3+a^4+baaa role=bomb"
      periods-in-periods-jewel: "splices word=aab^2+a+aab^2+aa+aaba"
      periods-in-periods-bomb: "splices word=aab^2+a+aab^2+aa+aaba role=bomb"
      nested-jewel: "splices word=nested:18"
      nested-bomb: "splices word=nested:18 role=bomb"
      # These make common hash functions collide.
      long-jewel-one-off: "one-letter-off word=binary:140"
      long-bomb-one-off: "one-letter-off word=binary:140 role=bomb"
      thue-morse-jewel: "thue-morse blocks=2"
      thue-morse-bomb: "thue-morse blocks=2 role=bomb"
      colliding-jewel: "hash-collisions"
      colliding-bomb: "hash-collisions role=bomb"

  # Every test keeps (M + A) × (length of the line) within 40,000,000.
  - name: large
    points: 60
    tests:
      every-jewel-of-9: "every-word length=9"
      every-bomb-in-3-letters: "every-word length=6 letters=3 role=bomb"
      more-nested-words: "nested-words cases=50"
      deeply-hidden-jewels: "suffix-chains cases=3 depth=35"
      deeply-hidden-bombs: "suffix-chains cases=3 depth=35 role=bomb"
      hundreds-of-words: "dictionary jewels=300 bombs=300 shortest=4 longest=5 probes=301"
      most-words: "dictionary jewels=50000 bombs=50000 shortest=20 longest=20 letters=3 probes=2"
      most-jewels: "dictionary jewels=50000 bombs=1 shortest=4 longest=6 probes=3"
      most-bombs: "dictionary jewels=1 bombs=50000 shortest=6 longest=7 probes=3"
      long-restarts: "restarts word=a^270+b+a^271+b"
      long-run-one-off: "one-letter-off word=a^300+b+a^9 role=bomb"
      long-borders: "spelled jewels=a^70000+b bombs=ab^35000+c mines=a^70001+b,a^69999+b,a^4464+b,a^70000+b+ab^35001+c,a^70000+b+ab^34998+c"
      long-fibonacci: "spelled jewels=fibonacci:121393 bombs=fibonacci:75025+c mines=fibonacci:75025+fibonacci:121393,fibonacci:121392,fibonacci:196418+c,fibonacci:121393+c"
      occurrences-in-thousands: "spelled jewels=a bombs=b mines=a^32768,a^65536,a+b^32768,a+b^65536,a"
      thue-morse-jewel: "thue-morse blocks=4"
      colliding-jewel: "hash-collisions bases=300"
      colliding-bomb: "hash-collisions bases=300 role=bomb"
      many-mines: "planted jewels=2 bombs=2 shortest=2 longest=4 letters=4 line=600000 mine=8"
      millions-of-mines: "spelled jewels=a bombs=b mines=a,b,a,ca,c,ab,a,c times=270000 order=given"
      long-word-short-mines: "spelled jewels=a^150000+b,ab bombs=c mines=ab,ba,b,abc times=40000 order=given"
      longest-word: "spelled jewels=a^1999998+b bombs=c mines=a^1999999+b,a^9+b"
      periodic-near-miss: "spelled jewels=c bombs=ab^400000+ba+ab^100000 mines=c+ab^2200000,c+ab^400003+ba+ab^100000"
      broken-runs: "spelled jewels=a^700000 bombs=c mines=a^699999+b+a^699999+b+a^699999+b+a^699999+b+a^699999+b+a^700000"
      longest-line: "spelled jewels=a^250000+b+a^250000 bombs=a^300000+c+a^300000 mines=a^250000+b+a^249999,a^19249998+b+a^250000"
      # Comparing the word at every place reads 4·10^12 letters, too many even for a vector memcmp.
      longest-broken-runs: "spelled jewels=a^1999999 bombs=c mines=a^1999998+b+a^1999998+b+a^1999999"
      # Building the long word's table again for each mine takes 10^11 steps.
      longer-word-short-mines: "spelled jewels=a^500000+b,ab bombs=c mines=ab,b times=100000 order=given"

  - name: expert
    points: 20
    optional: true
    tests:
      dictionary: "planted jewels=50000 bombs=50000 shortest=6 longest=12 line=4000000 mine=200"
      two-letters: "planted jewels=3000 bombs=3000 shortest=24 longest=60 letters=2 line=10000000 mine=400"
      every-word-counts: "dictionary jewels=50000 bombs=50000 shortest=8 longest=20 probes=50000"
      many-lengths: "near-miss words=900 arm=300 line=20000000 mine=20000"
