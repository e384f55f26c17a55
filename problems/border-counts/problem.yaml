problem_format_version: 2025-09
type: scoring
name: Border Counts
uuid: 220f8f0f-8f35-41e0-b358-1771f2ab5015
limits:
  time_limit: 2
  memory: 512
  output: 32
