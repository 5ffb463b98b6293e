# SPDX-License-Identifier: GPL-2.0-only
"""Usage: check_layers.py TABLE

Checks that the includes under the current directory follow the order in TABLE.
"""

import os
import re
import sys
from pathlib import Path

INCLUDE = re.compile(r'\s*#\s*include\s*["<]([^">]+)[">]')


def read_table(path):
    """For each tree, the row of each layer."""
    trees = {}
    for row, line in enumerate(Path(path).read_text().splitlines()):
        if line.startswith("["):
            rows = trees[line.strip("[]")] = {}
        elif line and not line.startswith("#"):
            rows.update(dict.fromkeys(line.split(), row))
    return trees


def layer_of(path, rows):
    for layer in rows:
        if (path.is_relative_to(layer) or path.with_suffix("") == Path(layer) or
                (path.parent == Path(layer).parent and path.match(layer))):
            return layer
    return None


def includes(source, folders):
    """Each included file of ours with its line's number, searched for as the compiler does."""
    for number, line in enumerate(source.read_text().splitlines(), 1):
        if match := INCLUDE.match(line):
            paths = (Path(os.path.normpath(Path(folder, match[1])))
                     for folder in (source.parent, *folders))
            if header := next(filter(Path.is_file, paths), None):
                yield number, header


def faults(tree, rows, trees):
    for source in sorted(Path(tree).rglob("*.[ch]")):
        own = layer_of(source, rows)
        if not own:
            yield f"{source}: is in no layer"
            continue
        for number, header in includes(source, (tree, *trees)):
            other = layer_of(header, rows)
            if not other or (other != own and rows[other] >= rows[own]):
                yield f"{source}:{number}: {own} may not include {header}"


def main(table):
    trees = read_table(table)
    found = [fault for tree, rows in trees.items() for fault in faults(tree, rows, trees)]
    return "\n".join([*found, f"The order is in {table}."]) if found else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]) if len(sys.argv) == 2 else __doc__)
