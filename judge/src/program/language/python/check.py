"""Checks the syntax of a program's files, and finds out whether it can start without `site`.

The `site` module finds installed packages and runs their start-up hooks, which can take most of a
short run's time. The arguments are a file to make if the program can do without that, and then the
program's files. That file lists the places where a hook could be added or changed, each on a line
after its time in nanoseconds.
"""

import sys

# Modules that work alike with and without `site`, and that give no access to other modules.
PLAIN_MODULES = (
    "__future__ array bisect cmath collections copy dataclasses datetime decimal enum fractions "
    "functools heapq io itertools math operator os queue random re statistics string sys "
    "threading time typing"
)
# Names that reach something by another name, or that show how Python was started.
TELLING_NAMES = "__builtins__ __import__ compile eval exec getattr globals locals vars"
TELLING_ATTRIBUTES = (
    "__builtins__ __dict__ __globals__ abc environ flags modules path prefix"
)
# The syntax tree of a longer source could take more memory than compiling it does.
LONGEST_SOURCE = 1 << 16


def needs_site(name: str) -> bool:
    import builtins
    import os
    import site

    if (
        os.listdir(".") != [os.path.normpath(name)]
        or os.path.getsize(name) > LONGEST_SOURCE
    ):
        return True
    usual_names, usual_depth = set(dir(builtins)), sys.getrecursionlimit()
    site.main()
    if "sitecustomize" in sys.modules or sys.getrecursionlimit() != usual_depth:
        return True
    # The program's own file hides a module of its name, unless `site` has loaded that already.
    if os.path.basename(name).split(".")[0] in sys.modules:
        return True
    names = set(dir(builtins)) - usual_names | set(TELLING_NAMES.split())

    import ast

    def is_telling(node: ast.AST) -> bool:
        if isinstance(node, ast.Import):
            return any(alias.name not in PLAIN_MODULES.split() for alias in node.names)
        if isinstance(node, ast.ImportFrom):
            taken = {alias.name for alias in node.names}
            is_plain = node.module in PLAIN_MODULES.split()
            return not is_plain or not taken.isdisjoint(TELLING_ATTRIBUTES.split())
        if isinstance(node, ast.Attribute):
            return node.attr in TELLING_ATTRIBUTES.split()
        return isinstance(node, ast.Name) and node.id in names

    with open(name, "rb") as source:
        return any(map(is_telling, ast.walk(ast.parse(source.read()))))


def places_of_hooks() -> str:
    import os

    folders = list(filter(os.path.isdir, sys.path))
    names = [
        os.path.join(folder, name) for folder in folders for name in os.listdir(folder)
    ]
    hooks = [name for name in names if name.endswith(".pth")]
    return "".join(f"{os.stat(path).st_mtime_ns} {path}\n" for path in folders + hooks)


def main(marker: str, *names: str) -> None:
    sys.tracebacklimit = 0
    for name in names:
        with open(name, "rb") as source:
            compile(source.read(), name, "exec")
    try:
        import os

        # A file of the program's own must not be taken for ours.
        if os.path.lexists(marker):
            os.remove(marker)
        elif not needs_site(names[0]):
            text = places_of_hooks()
            with open(marker, "x", encoding="utf-8") as file:
                file.write(text)
    except BaseException:  # noqa: BLE001
        # The syntax is right, so no failure here may count against the program.
        return


main(*sys.argv[1:])
