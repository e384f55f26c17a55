version: 1
time_factors: {c: 2}
generator: generators/generate.c
reference: submissions/accepted/adds.c
naive: submissions/accepted/counts.c
stress: ["3"]
groups:
  - {name: samples, points: 0}
  - {name: small, points: 40}
  - {name: large, points: 60, tests: {random: "1000"}}
  - {name: expert, points: 5, optional: true, tests: {largest: "1000000"}}
