# SPDX-License-Identifier: GPL-2.0-only
"""Test cases for ports on the test chip's pins."""

import termios
import time

import ports
import waveform
from duplex import Duplex
from testchip import TestChip, line_name
from waveform import SECOND, Format

US, MS = 1000, 1_000_000

PINS = {"tx": 17, "rx": 27, "rts": 22, "cts": 23, "dtr": 24, "dsr": 25, "dcd": 5, "rng": 6}
TX, RX, RTS, CTS, DTR, DSR, DCD, RNG = PINS.values()
OUTPUTS = {"rts": termios.TIOCM_RTS, "dtr": termios.TIOCM_DTR}
INPUTS = {"cts": termios.TIOCM_CTS, "dsr": termios.TIOCM_DSR, "dcd": termios.TIOCM_CD,
          "rng": termios.TIOCM_RI}
# A handshake pin's levels behind a transceiver.
ACTIVE, INACTIVE = 0, 1

LOCAL = termios.CREAD | termios.CLOCAL
MARK_ERRORS = termios.INPCK | termios.PARMRK


def unmark(stream):
    """What was read under PARMRK, as (value, whether it had an error)."""
    found = []
    rest = iter(stream)
    for value in rest:
        marked = value == 0xff and next(rest) == 0
        found.append((next(rest) if marked else value, marked))
    return found


class PinTest(ports.PortTest):
    parameters = {"default_ports": 0}

    @classmethod
    def setUpClass(cls):
        ports.load("testchip")
        cls.addClassCleanup(ports.unload, "testchip")
        super().setUpClass()

    def setUp(self):
        self.chip = self.enterContext(TestChip())
        super().setUp()

    def add(self, board="6551", pins=PINS, **attributes):
        names = {f"{signal}_pin": line_name(pin) for signal, pin in pins.items()}
        return ports.add_port(board, **names, **attributes)

    def start(self, setting="9600 8N1", board="6551", pins=PINS, **flags):
        """Make self.port, and open it as self.tty in self.form."""
        self.port = self.add(board, pins)
        self.tty = self.open(self.port)
        self.configure(setting, **flags)

    def configure(self, setting, **flags):
        self.form = Format.parse(setting)
        self.port.set("cstopb", "auto" if self.form.stop == 1 else f"{self.form.stop:g}")
        self.port.set("exact_rate", self.form.rate if self.form.rate % 1 else 0)
        return self.tty.configure(int(self.form.rate), self.form.framing, **flags)

    def send(self, data):
        """Write and drain. The result is the wave that this put on TX."""
        since = time.monotonic_ns()
        self.tty.write(data)
        self.tty.drain()
        return self.chip.wave(TX, since)

    def frames(self):
        return waveform.decode(self.chip.wave(TX), self.form)

    def receive(self, wave, idle=1):
        """Play a wave on RX. The result is all that the tty then has."""
        end = self.chip.play(RX, wave, idle) + wave[-1][0] + 3 * self.form.frame_ns + 20 * MS
        return self.tty.read(1 << 16, (end - time.monotonic_ns()) / SECOND)

    def assert_duplex(self, count=32, form=None, far=None):
        duplex = Duplex(self.chip, self.tty, TX, RX, form or self.form, count, far=far).run()
        self.assertEqual(duplex.wrong(), {"tx": 0, "rx": 0},
                         (duplex.incoming, duplex.received, self.port.table("counters")))

    def assert_sent(self, data):
        self.assertEqual(waveform.values(self.frames()), list(data))
