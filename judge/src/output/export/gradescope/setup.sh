#!/usr/bin/env bash
# Runs once, when Gradescope builds the image: installs the compilers and makes the tests.
set -euo pipefail
source=$(cd "$(dirname "$0")" && pwd)

# Students' programs run as other users, who must not get to the tests.
chmod go= "$source"
chmod u+x "$source/judge"

packages=()
command -v g++ >/dev/null || packages+=(g++)
command -v python3 >/dev/null || packages+=(python3)
command -v rustc >/dev/null || packages+=(rustc)
command -v javac >/dev/null || packages+=(openjdk-17-jdk-headless)
if [ ${#packages[@]} -gt 0 ]; then
    export DEBIAN_FRONTEND=noninteractive
    apt-get update
    apt-get install --yes --no-install-recommends "${packages[@]}"
fi

"$source/judge" autograde "$(dirname "$source")" --prepare
