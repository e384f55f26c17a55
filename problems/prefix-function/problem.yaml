problem_format_version: 2025-09
type: scoring
name: Prefix Function
uuid: 5d7feee0-7b9b-4cf7-b8bc-21bf69d6afa0
limits:
  time_limit: 1
  memory: 512
  output: 16
