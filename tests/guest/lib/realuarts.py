# SPDX-License-Identifier: GPL-2.0-only
"""The UARTs that tests/rig/uart-guest gives a guest, under the kernel's own drivers."""

import json
import os
import re
import select
import time
import unittest
from pathlib import Path

import programs
from ttys import Tty

# PCI slots; see tests/rig/uart-guest.
CARD, BEYOND_CARD, BEYOND_FTDI, BEYOND_PL011, MONITOR = range(0x10, 0x15)


class Card:
    """A 16550 on the PCI bus."""

    def __init__(self, slot):
        self.address = f"0000:00:{slot:02x}.0"

    @property
    def name(self):
        return next(tty.name for tty in Path("/sys/class/tty").glob("ttyS*")
                    if self.address in os.readlink(tty))

    @property
    def path(self):
        return f"/dev/{self.name}"

    def unbind(self):
        Path("/sys/bus/pci/drivers/serial/unbind").write_text(self.address)

    def bind(self):
        Path("/sys/bus/pci/drivers/serial/bind").write_text(self.address)


class Qemu:
    """The monitor of the emulator that this guest runs in."""

    def __init__(self):
        self._tty = Tty(Card(MONITOR).path)
        self._tty.configure(115200)
        # The tty may have echoed the greeting. This byte makes QEMU's parser start afresh.
        self._tty.write(b"\xff\n")
        # Refused after the first time.
        self._ask("qmp_capabilities", {})

    def close(self):
        self._tty.close()

    def _ask(self, command, arguments):
        tag = f"tag{time.monotonic_ns()}"
        request = {"execute": command, "arguments": arguments, "id": tag}
        self._tty.write(json.dumps(request).encode() + b"\n")
        text = b""
        while not (reply := re.search(f".*{tag}.*\n".encode(), text)):
            if not select.select([self._tty], [], [], programs.TIMEOUT)[0]:
                raise TimeoutError(f"QEMU did not answer {command}")
            text += os.read(self._tty.fd, 4096)
        return json.loads(reply[0])

    def run(self, command, **arguments):
        if "error" in (reply := self._ask(command, arguments)):
            raise RuntimeError(reply["error"]["desc"])

    def break_card(self):
        """A cable here carries no break, so QEMU is asked to give CARD one."""
        self.run("chardev-send-break", id="card")

    def unplug_ftdi(self):
        self.run("device_del", id="adapter")

    def plug_ftdi(self):
        """The old adapter lets go of its cable a little after it has been unplugged."""
        adapter = {"driver": "usb-serial", "id": "adapter", "chardev": "ftdi",
                   "always-plugged": True}
        programs.until(lambda: "return" in self._ask("device_add", adapter))


def last_traced(pattern):
    """The groups of the last match in QEMU's trace."""
    return re.findall(pattern, Path(os.environ["RESULTS"], "trace").read_text())[-1]


def only_on(machine):
    return unittest.skipUnless(os.environ["GUEST_MACHINE"] == machine,
                               f"only the {machine} guest has this UART")
