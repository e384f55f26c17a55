version: 1
generator: generators/generate.c
reference: submissions/accepted/scan.c
naive: submissions/accepted/compare-all.c
stress: ["6 -9 9"]
groups:
  - name: samples
    points: 0
  - name: basics
    points: 30
    tests:
      all-minus-one: "3 -1 -1"
      positive: "20 1 99"
  - name: large
    points: 70
    tests:
      longest: "100 1 99"
  - name: expert
    points: 5
    optional: true
    tests:
      negative: "100 -99 -1"
