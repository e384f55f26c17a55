problem_format_version: 2025-09
type: scoring
name: Mines
uuid: 18229c4f-d1e4-4fe1-87a6-32c15f04928a
limits:
  time_limit: 4
  memory: 512
  output: 96
