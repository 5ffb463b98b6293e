#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""Usage: apply_overlay.py BASE.dtb MERGED.dtb OVERLAY.dtbo [NAME[=VALUE]...]

Stands in for the Raspberry Pi's loader, with the arguments of its dtmerge. This
applies the parameters, by the rules in Raspberry Pi's documentation and only of
the kinds that the shipped overlay uses; fdtoverlay does the merging.
"""

import pathlib
import re
import subprocess
import sys
import tempfile

import libfdt

WORDS = {**dict.fromkeys(("y", "yes", "on", "true"), 1),
         **dict.fromkeys(("n", "no", "off", "false"), 0)}
TARGET = re.compile(r"(?P<name>[\w,-]+)(?:(?P<flag>\?)|:(?P<offset>\d+))?(?:\{(?P<table>.*)\})?")


def number(value: str) -> int:
    return WORDS[value] if value in WORDS else int(value, 0)


def rename(fdt: libfdt.Fdt, path: str, name: str) -> None:
    """Rename a node that refers to the base tree, and the paths that say so."""
    fdt.set_name(fdt.path_offset(path), name)
    new_path = f"{path.rpartition('/')[0]}/{name}"
    fixups = fdt.path_offset("/__fixups__")
    users = bytes(fdt.getprop(fixups, "gpio"))
    fdt.setprop(fixups, "gpio", users.replace(f"{path}:".encode(), f"{new_path}:".encode()))


def switch_fragments(fdt: libfdt.Fdt, target: str, value: str) -> None:
    for operator, index in re.findall(r"([=-])(\d+)", target):
        fragment = f"/fragment@{index}"
        now = fdt.get_name(fdt.first_subnode(fdt.path_offset(fragment)))
        awake = operator == "=" and number(value)
        rename(fdt, f"{fragment}/{now}", "__overlay__" if awake else "__dormant__")


def set_property(fdt: libfdt.Fdt, node: int, target: str, value: str) -> None:
    name, flag, offset, table = TARGET.fullmatch(target).groups()
    if table:
        entries = dict(entry.split("=") for entry in table.split(","))
        value = entries.get(value, entries[""])
    if flag and number(value):
        fdt.setprop(node, name, b"")
    elif flag:
        fdt.delprop(node, name, libfdt.QUIET_NOTFOUND)
    elif offset is None:
        fdt.setprop_str(node, name, value)
    elif name == "reg":
        fdt.set_name(node, f"{fdt.get_name(node).partition('@')[0]}@{number(value):x}")
    else:
        old = fdt.getprop(node, name, libfdt.QUIET_NOTFOUND)
        cells = bytearray(b"" if old == -libfdt.NOTFOUND else old)
        cells[int(offset):int(offset) + 4] = number(value).to_bytes(4, "big")
        fdt.setprop(node, name, bytes(cells))


def apply_parameter(fdt: libfdt.Fdt, name: str, value: str = "true") -> None:
    rest = fdt.getprop(fdt.path_offset("/__overrides__"), name, libfdt.QUIET_NOTFOUND)
    if rest == -libfdt.NOTFOUND:
        sys.exit(f"unknown parameter: {name}")
    while rest:
        phandle = int.from_bytes(rest[:4], "big")
        target, _, rest = rest[4:].partition(b"\0")
        if phandle:
            set_property(fdt, fdt.node_offset_by_phandle(phandle), target.decode(), value)
        else:
            switch_fragments(fdt, target.decode(), value)


def main(base: str, merged: str, overlay: str, *parameters: str) -> None:
    fdt = libfdt.Fdt(pathlib.Path(overlay).read_bytes())
    fdt.resize(2 * fdt.totalsize())
    for parameter in parameters:
        apply_parameter(fdt, *parameter.split("=", 1))
    # The Pi's loader keeps an overlay's labels, and so its phandles, to itself.
    fdt.del_node(fdt.path_offset("/__symbols__"))
    node = fdt.first_subnode(0)
    while node >= 0:
        if fdt.get_name(node).startswith("fragment@"):
            fdt.delprop(fdt.first_subnode(node), "phandle", libfdt.QUIET_NOTFOUND)
        node = fdt.next_subnode(node, libfdt.QUIET_NOTFOUND)
    with tempfile.NamedTemporaryFile() as patched:
        patched.write(fdt.as_bytearray())
        patched.flush()
        subprocess.run(["fdtoverlay", "-i", base, "-o", merged, patched.name], check=True)


if __name__ == "__main__":
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    main(*sys.argv[1:])
