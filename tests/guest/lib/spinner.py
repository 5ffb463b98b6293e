# SPDX-License-Identifier: GPL-2.0-only
"""Measures how much of the CPU is left over."""

import os
import time

# Emulating a busy CPU is slow, so the spinner gets a short turn.
SPIN_NS = 40_000_000


def spin() -> float:
    """The work done in a nanosecond by a task that gives way to everything else."""
    os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))
    turns, start = 0, time.monotonic_ns()
    while (elapsed := time.monotonic_ns() - start) < SPIN_NS:
        sum(range(200))
        turns += 1
    os.sched_setscheduler(0, os.SCHED_OTHER, os.sched_param(0))
    return turns / elapsed
