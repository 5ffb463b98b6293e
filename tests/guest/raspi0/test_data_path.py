# SPDX-License-Identifier: GPL-2.0-only
"""Pins on a Pi Zero: one 32-bit CPU, and its own timer with a 1 MHz clock."""

import json
import subprocess
import termios

import waveform
from pinports import ACTIVE, CTS, INACTIVE, LOCAL, MARK_ERRORS, PinTest, unmark
from waveform import Format

# A 32-bit Python has this as a negative number.
CRTSCTS = termios.CRTSCTS & 0xffffffff


class DataPath(PinTest):
    def test_full_duplex_at_9600(self):
        self.start("9600 8N1")
        self.assert_duplex(500)

    def test_formats_and_slow_rates(self):
        self.start()
        for setting in "4800 7E1", "2400 8O2", "300 7M1", "110 8N2":
            with self.subTest(setting):
                self.configure(setting)
                self.assert_duplex(16)

    def test_a_teleprinter_stream_longer_than_32_bits_of_nanoseconds(self):
        self.start("45.45 5N1.5", "cpc")
        self.assert_duplex(40)

    def test_a_parity_error_is_marked(self):
        self.start("2400 7E1", iflag=MARK_ERRORS)
        received = self.receive(waveform.encode(b"A", Format.parse("2400 7O1")))
        self.assertEqual(unmark(received), [(ord("A"), True)])

    def test_cts_holds_output_back(self):
        self.start("9600 8N1", cflag=LOCAL | CRTSCTS)
        self.chip.set(CTS, INACTIVE)
        self.tty.write(b"held")
        self.assertEqual(self.tty.read(1, 0.1), b"")
        self.assert_sent(b"")
        self.chip.set(CTS, ACTIVE)
        self.tty.drain()
        self.assert_sent(b"held")

    def test_the_tool_sets_a_fractional_rate(self):
        port = self.add("cpc")
        subprocess.run(["acia", "set", port.path, "134.5", "6O1"], check=True)
        self.tty, self.form = self.open(port), Format.parse("134.5 6O1")
        self.send(b"\x15\x2a")
        self.assert_sent(b"\x15\x2a")
        status = json.loads(subprocess.check_output(["acia", "status", "--json", port.path]))
        self.assertEqual(status["counters"]["tx"], 2)
