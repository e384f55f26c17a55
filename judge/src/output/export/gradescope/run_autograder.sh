#!/usr/bin/env bash
# Grades one submission. Whatever happens, it leaves a valid results/results.json.
set -u
root=$(cd "$(dirname "$0")" && pwd)
# Gradescope runs a copy of this file from the folder above.
[ -d "$root/source" ] || root=$(dirname "$root")
cd "$root" || exit

apologise() {
    cat >results/results.json <<'END'
@FAULT@
END
}
mkdir -p results
apologise

# The student's program runs as another user, who must not get to the tests or the results.
chmod go= . source results || exit 0
chmod u+x source/judge

# The judge rewrites the results after each test, so they stand if the time runs out.
timeout --kill-after=10 @SECONDS@ source/judge autograde "$root" "$@"
case $? in
0 | 124) ;;
*) apologise ;;
esac
