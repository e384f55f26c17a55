problem_format_version: 2025-09
type: scoring
name: Shortest Palindrome
uuid: bc615078-ef5b-4b36-bd56-da796db8730c
limits:
  time_limit: 1
  memory: 512
  output: 8
