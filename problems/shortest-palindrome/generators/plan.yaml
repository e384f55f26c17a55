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
      even-palindrome: "spelled word=abccba"
      odd-palindrome: "spelled word=zimin:31"
      all-alike: "spelled word=a^40"
      palindrome-at-the-end: "spelled word=xyabacaba"
      alphabet: "spelled word=abcdefghijklmnopqrstuvwxyz"
      alphabet-mirrored: "mirrored word=abcdefghijklmnopqrstuvwxyz filler=za"
      random: "spelled word=random:200"
      binary: "mirrored word=binary:20 filler=binary:30"
      longer-run-last: "spelled word=a^9+b+a^12"
      longer-run-first: "spelled word=a^12+b+a^9"
      period-broken: "spelled word=ab^9+a+ab^10+a"
      period-broken-earlier: "spelled word=ab^9+a+ab^8+a"
      period-overruns: "spelled word=ab^7+a"
      short-palindrome-first: "spelled word=abbbabab"
      runs-of-two-and-three: "spelled word=aabaaa"
      palindromes-overlap: "spelled word=abaabba"
      palindrome-then-period: "spelled word=abbabab"
      fibonacci: "spelled word=fibonacci:200"
      zimin: "spelled word=zimin:100"
      runs: "spelled word=runs:60"
      nested: "mirrored word=nested:25 filler=nested:40"
      thue-morse: "spelled word=thue-morse:2048"

  - name: large
    points: 60
    tests:
      thue-morse: "spelled word=thue-morse:32768"
      long-borders: "spelled word=fibonacci:300000"
      longest-answer: "spelled word=a+z^2+random:999997"
      longest-palindrome: "spelled word=ab^499999+a"
      near-miss: "spelled word=a^333333+bc+a^666665"
