problem_format_version: 2025-09
type: scoring
name: Sum
uuid: 3b1c9f52-7d4e-4a86-b0c5-92e6f1a8d437
limits: {time_limit: 5, memory: 256, output: 8}
