# SPDX-License-Identifier: GPL-2.0-only
"""Full-duplex traffic between any tty and the test chip's perfect far end."""

import contextlib
import difflib
import os
import random
import select
import time
from typing import Optional, Sequence

import waveform
from testchip import TestChip, sleep_until
from ttys import Tty
from waveform import SECOND, Format

# A driver with a small queue, and no wake-up for writers, is topped up this often.
REFILL_FRAMES = 20
# How long past the ideal end to wait for the last byte, and for any that should not come.
GRACE_FRAMES = 20
GRACE_NS = 20_000_000


def count_wrong(expected: Sequence[Optional[int]], got: Sequence[Optional[int]]) -> int:
    """Bytes of the longer sequence that have no match, in order, in the other."""
    if list(expected) == list(got):
        return 0
    matcher = difflib.SequenceMatcher(None, list(expected), list(got), autojunk=False)
    return max(len(expected), len(got)) - sum(run.size for run in matcher.get_matching_blocks())


class Duplex:
    """Random bytes each way. `far` is the far end's sending format, if it differs.

    The far end leaves up to `gap_bits` after each frame, at random.
    """

    def __init__(self, chip: TestChip, tty: Tty, tx_pin: int, rx_pin: int, form: Format,
                 count: int, seed: int = 1, far: Optional[Format] = None,
                 gap_bits: float = 0) -> None:
        self.chip, self.tty, self.tx_pin, self.rx_pin, self.form = chip, tty, tx_pin, rx_pin, form
        far = far or form
        dice = random.Random(seed)
        self.outgoing, self.incoming = (bytes(dice.getrandbits(form.bits) for _ in range(count))
                                        for _ in range(2))
        # At equal rates the two directions keep whatever phase they start with.
        begin = round(dice.random() * far.frame_ns)
        if gap_bits:
            self.wave = []
            for value in self.incoming:
                self.wave += waveform.encode([value], far, begin)
                begin += round(far.frame_ns + dice.random() * gap_bits * far.bit_ns)
        else:
            self.wave = waveform.encode(self.incoming, far, begin)
        self.length_ns = round(max(count * form.frame_ns, count * far.frame_ns, begin))
        self.unsent = self.outgoing
        self.received = b""
        self.start = 0

    def fileno(self) -> int:
        return self.tty.fd

    def load(self, start: int = 0) -> int:
        """Schedule the far end's bytes; the result is when they begin."""
        self.start = self.chip.play(self.rx_pin, self.wave, start=start)
        return self.start

    def pump(self) -> None:
        """Write and read all that can be without waiting."""
        os.set_blocking(self.tty.fd, False)
        with contextlib.suppress(BlockingIOError):
            if self.unsent:
                self.unsent = self.unsent[os.write(self.tty.fd, self.unsent):]
        with contextlib.suppress(BlockingIOError):
            self.received += os.read(self.tty.fd, len(self.incoming))
        os.set_blocking(self.tty.fd, True)

    def finish(self) -> None:
        finish_together([self])

    def run(self) -> "Duplex":
        run_together([self])
        return self

    def frames(self) -> list[waveform.Frame]:
        return waveform.decode(self.chip.wave(self.tx_pin, self.start), self.form)

    def wrong(self) -> dict[str, int]:
        return {"tx": count_wrong(self.outgoing, waveform.values(self.frames())),
                "rx": count_wrong(self.incoming, self.received)}

    def pace(self) -> float:
        """The rate at which frames left, over what the format allows."""
        frames = self.frames()
        if len(frames) < 2:
            return 0
        return (len(frames) - 1) * self.form.frame_ns / (frames[-1].start - frames[0].start)

    def sent_since(self, when: float) -> bool:
        edges = self.chip.wave(self.tx_pin, self.start)
        return bool(edges) and edges[-1][0] >= when


def finish_together(links: Sequence[Duplex]) -> None:
    """Read as a terminal program does, waking whenever a byte has come."""
    frame_ns = max(link.form.frame_ns for link in links)
    grace = GRACE_NS + GRACE_FRAMES * frame_ns
    # A transmitter may leave gaps: that is slow, but not wrong.
    end = max(link.start + link.length_ns for link in links) + grace
    give_up = end + max(link.length_ns for link in links)
    ready = links
    while (now := time.monotonic_ns()) < give_up:
        for link in links:
            if link.unsent or link in ready:
                link.pump()
        if now >= end:
            if not any(link.sent_since(now - grace / 2) for link in links):
                break
            end = now + grace
        wait = REFILL_FRAMES * frame_ns if any(link.unsent for link in links) else end - now
        ready = select.select(links, [], [], wait / SECOND)[0]
    for link in links:
        link.pump()


def run_together(links: Sequence[Duplex]) -> None:
    start = links[0].chip.soon(sum(len(link.wave) for link in links))
    for link in links:
        link.load(start)
    sleep_until(start)
    finish_together(links)
