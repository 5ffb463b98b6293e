# SPDX-License-Identifier: GPL-2.0-only
"""A great deal of data at the top rate, to readers that keep stalling."""

import os
import random
import termios
import time

import cables
from cables import HANDSHAKE, CableTest

RATE = 460800
EACH_WAY = int(os.environ["SOAK_BYTES"]) // 2
STALL_EVERY = 200_000
# The kernel would buffer twenty times this, so losing nothing is not proof enough.
MOST_BUFFERED = 65536
MORE_THAN_FITS = 1_400_000
NOT_XON_OR_XOFF = bytes.maketrans(b"\x11\x13", b"\x91\x93")


def received_when_quiet(tty):
    """Read nothing until characters stop arriving, and return how many ever have."""
    count = None
    while count != (count := tty.icount()["rx"]):
        time.sleep(0.05)
    return count


class SoakTest(CableTest):
    time_limit = 3000

    def read_in_fits(self, tty, data):
        got = bytearray()
        stall_at = 0
        while len(got) < len(data):
            if len(got) >= stall_at:
                self.assertLess(received_when_quiet(tty) - len(got), MOST_BUFFERED)
                stall_at += STALL_EVERY
            # Waking for every few bytes would take more of the CPU than the cable does.
            time.sleep(0.04)
            got += os.read(tty.fd, len(data))
        self.assertTrue(got == data)
        counts = tty.icount()
        self.assertEqual((counts["overrun"], counts["buf_overrun"]), (0, 0))

    def test_ten_megabytes_cross_under_rts_cts_and_ten_under_xon_xoff(self):
        jobs = []
        for flags in {"cflag": HANDSHAKE}, {"iflag": termios.IXON | termios.IXOFF}:
            ends = self.link(RATE, **flags)
            for sender, receiver in ends, reversed(ends):
                data = random.Random(len(jobs)).randbytes(EACH_WAY)
                if "iflag" in flags:
                    data = data.translate(NOT_XON_OR_XOFF)
                jobs += [cables.start(self.read_in_fits, receiver, data),
                         cables.start(sender.write, data)]
        for job in jobs:
            job.result()

    def test_without_flow_control_every_lost_byte_is_counted(self):
        sender, receiver = self.link(RATE)
        data = random.Random(1).randbytes(MORE_THAN_FITS)
        sender.write(data)
        sender.drain()
        self.assertEqual(received_when_quiet(receiver), len(data))

        got = bytearray()
        while more := receiver.read(4096, 2):
            got += more
        counts = receiver.icount()
        self.assertLess(len(got), len(data))
        self.assertEqual(counts["overrun"] + counts["buf_overrun"], len(data) - len(got))
        self.assertTrue(data.startswith(got))
