problem_format_version: 2025-09
type: scoring
name: Circuit Board
uuid: 528a722e-11d8-4efb-b608-27448d55bb55
limits:
  time_limit: 3
  memory: 512
  output: 32
