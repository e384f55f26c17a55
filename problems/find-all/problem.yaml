problem_format_version: 2025-09
type: scoring
name: Find All
uuid: be162675-fa90-4b09-ae7b-1432464ef422
limits:
  time_limit: 2
  memory: 512
  output: 16
