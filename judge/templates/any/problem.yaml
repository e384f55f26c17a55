problem_format_version: 2025-09
type: scoring
name: {{title}}
uuid: {{uuid}}
limits:
  time_limit: 1 # seconds of CPU time for each test
  memory: 256 # MiB
  output: 8 # MiB
