problem_format_version: 2025-09
type: scoring
name: Largest
uuid: 6f0d7c2e-5b1a-4e0b-9a57-0c3f4d8e21aa
limits:
  time_limit: 0.4
