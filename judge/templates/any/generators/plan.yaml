version: 1

# The time limit is multiplied by these.
time_factors: {java: 2, python: 2}

generator: generators/generate.{{extension}}
# Gives the answers.
reference: submissions/accepted/fast.{{extension}}
# Slow but plainly right: it confirms the answers, and `judge stress` compares with it.
naive: submissions/time_limit_exceeded/naive.{{extension}}
# Small inputs for `judge stress`.
stress:
  - random n=4 largest=2
  - random n=12 largest=5

# A group scores only if all of its tests pass. A test is `name: recipe`, and the generator gets
# the recipe's words as arguments.
groups:
  - name: samples # the files in data/sample
    points: 0

  - name: small
    points: 40
    tests:
      one-number: same n=1 value=0
      few-values: random n=50 largest=3
      many-values: random n=1000 largest=500

  - name: large
    points: 60
    tests:
      all-equal: same n=300000 value=1000000000
      few-pairs: random n=300000 largest=1000000000
