import sys

line = "</pre><script>" + input() + "</script>"
print(line)
print(line, file=sys.stderr)
