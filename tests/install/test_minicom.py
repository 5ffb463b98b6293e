# SPDX-License-Identifier: GPL-2.0-only
"""A member of dialout talks through pins with minicom, using only what was installed."""

import subprocess
import time
import unittest

import ports
import programs
import waveform
from programs import Console
from testchip import TestChip
from waveform import Format

TX, RX = 17, 27
PINS = f"tx={TX},rx={RX}"
FORM = Format(9600)
AS_MEMBER = "setpriv", "--reuid", "nobody", "--regid", "nogroup", "--groups", "dialout"


class Minicom(unittest.TestCase):
    def setUp(self):
        ports.load("testchip")
        self.addCleanup(ports.unload, "testchip")
        self.chip = self.enterContext(TestChip())

    def converse(self, path):
        minicom = Console(self, *AS_MEMBER, "env", "HOME=/tmp", "minicom", "-D", path, "-b", "9600")
        minicom.expect(b"special keys")
        self.chip.play(RX, waveform.encode(b"READY.", FORM))
        minicom.expect(b"READY.")
        minicom.type(b"LIST 10-20\r")
        time.sleep(1)
        self.assertEqual(waveform.values(waveform.decode(self.chip.wave(TX), FORM)),
                         list(b"LIST 10-20\r"))

    def test_through_the_driver(self):
        subprocess.run(["modprobe", "ttyacia"], check=True)
        self.addCleanup(ports.unload)
        path = subprocess.check_output(["acia", "add", "--pins", PINS], text=True).strip()
        self.addCleanup(subprocess.run, ["acia", "remove", path], check=True)
        subprocess.run(["udevadm", "settle"], check=True)
        self.converse(path)

    def test_through_bitbang(self):
        self.assertFalse(ports.loaded())
        bitbang = programs.run(self, "acia", "bitbang", "--pins", PINS, "--link", "/run/ttyBB",
                               "9600", "8N1", stderr=subprocess.PIPE)
        programs.expect(bitbang.stderr, b"/run/ttyBB is /dev/pts/")
        self.converse("/run/ttyBB")
