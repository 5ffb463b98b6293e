# SPDX-License-Identifier: GPL-2.0-only
"""Test cases for ports on virtual cables, with the wire seen through the tracepoints."""

import concurrent.futures
import contextlib
import fcntl
import os
import pathlib
import re
import struct
import termios
import threading
import time

import ports
import waveform
from ttys import INT

TRACING = pathlib.Path("/sys/kernel/tracing")
RECORD = re.compile(r"ttyacia_(\w+): port=(\d+) time=(\d+) (.*)")

LOCAL = termios.CREAD | termios.CLOCAL
HANDSHAKE = LOCAL | termios.CRTSCTS
RTS, CTS, DTR = termios.TIOCM_RTS, termios.TIOCM_CTS, termios.TIOCM_DTR
DSR, DCD, RNG = termios.TIOCM_DSR, termios.TIOCM_CD, termios.TIOCM_RI
INPUTS = CTS | DSR | DCD | RNG

# struct serial_struct, and what its flags can make of 38400 baud
SERIAL = struct.Struct("iiIiiiiiHcciHHPHIL")
SERIAL_NAMES = ("type line port irq flags xmit_fifo_size custom_divisor baud_base close_delay "
                "io_type reserved hub6 closing_wait closing_wait2 iomem_base iomem_reg_shift "
                "port_high iomap_base").split()
SPD_HI, SPD_VHI, SPD_CUST = 0x10, 0x20, 0x30

# struct serial_rs485
TIOCSRS485 = 0x542f
RS485 = struct.Struct("3I20x")
RS485_ENABLED, RS485_RTS_ON_SEND, RS485_RTS_AFTER_SEND, RS485_RX_DURING_TX = 1, 2, 4, 16


def get_serial(tty):
    reply = fcntl.ioctl(tty, termios.TIOCGSERIAL, bytes(SERIAL.size))
    return dict(zip(SERIAL_NAMES, SERIAL.unpack(reply)))


def set_serial(tty, **changes):
    fcntl.ioctl(tty, termios.TIOCSSERIAL, SERIAL.pack(*{**get_serial(tty), **changes}.values()))


def set_rs485(tty, flags=RS485_ENABLED | RS485_RTS_ON_SEND, before_ms=0, after_ms=0):
    """Returns the flags and the two delays that the driver took."""
    return RS485.unpack(fcntl.ioctl(tty, TIOCSRS485, RS485.pack(flags, before_ms, after_ms)))


def ask(tty, request):
    """The int that an ioctl gives back."""
    return INT.unpack(fcntl.ioctl(tty, request, bytes(INT.size)))[0]


def start(function, *arguments):
    """Call a function in a thread and give it time to block. The result is its future."""
    future = concurrent.futures.Future()

    def run():
        try:
            future.set_result(function(*arguments))
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    time.sleep(0.05)
    return future


def child(function, *arguments):
    """Call a function in a new process, which exits without closing what it returns."""
    if pid := os.fork():
        return pid
    try:
        still_open = function(*arguments)  # noqa: F841
    finally:
        os._exit(0)


@contextlib.contextmanager
def real_time():
    """Keep every ordinary task, the driver's work among them, off this CPU."""
    os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(10))
    try:
        yield
    finally:
        os.sched_setscheduler(0, os.SCHED_OTHER, os.sched_param(0))


def spin(duration):
    end = time.monotonic() + duration
    while time.monotonic() < end:
        pass


def seconds(function, *arguments):
    began = time.monotonic()
    function(*arguments)
    return time.monotonic() - began


class Trace:
    """What the driver's tracepoints have said since this was made."""

    def __init__(self):
        # 6.1 leaves this buffer at two pages if an instance was the first to be used.
        ports.store(TRACING / "buffer_size_kb", 1408)
        self.pipe = os.open(TRACING / "trace_pipe", os.O_RDONLY | os.O_NONBLOCK)
        self.read()
        self.text = ""

    def close(self):
        os.close(self.pipe)

    @staticmethod
    def enable(*events, on=True):
        for event in events:
            ports.store(TRACING / f"events/ttyacia/ttyacia_{event}/enable", int(on))

    def read(self):
        pieces = []
        try:
            while piece := os.read(self.pipe, 1 << 16):
                pieces.append(piece)
        except BlockingIOError:
            pass
        return b"".join(pieces).decode()

    def forget(self):
        self.read()
        self.text = ""

    def records(self, event, port):
        """(time, the rest of the text), in order of time."""
        self.text += self.read()
        found = [(int(at), rest) for name, number, at, rest in RECORD.findall(self.text)
                 if name == event and int(number) == port.number]
        return sorted(found, key=lambda record: record[0])

    def wave(self, port):
        return [(at, int(rest[-1])) for at, rest in self.records("edge", port) if rest[0] == "t"]

    def frames(self, port, form):
        """What the port sent, as an independent decoder reads it."""
        return waveform.decode(self.wave(port), form)


class CableTest(ports.PortTest):
    parameters = {"default_ports": 0}

    def link(self, *settings, cable="null-modem", boards=("6551", "6551"), **flags):
        """Make self.near and self.far, and return them open and raw."""
        self.near, self.far = self.pair(cable, *boards)
        ends = self.open(self.near), self.open(self.far)
        for tty in ends:
            tty.configure(*settings, **flags)
        return ends

    def plug(self, *settings, board="6551", **flags):
        """Make self.port with its loopback plug, and return it open and raw."""
        self.port = ports.add_port(board)
        tty = self.open(self.port)
        tty.configure(*settings, **flags)
        return tty

    def watch(self, *events):
        """A Trace of the edges on the wire, and of any other events named."""
        Trace.enable("edge", *events)
        self.addCleanup(Trace.enable, "edge", *events, on=False)
        trace = Trace()
        self.addCleanup(trace.close)
        return trace

    def assert_crosses(self, sender, receiver, data=b"\x15\x0a\x00\x1f"):
        sender.write(data)
        self.assertEqual(receiver.read(len(data)), data)

    def assert_fails(self, code, function, *arguments):
        with self.assertRaises(OSError) as caught:
            function(*arguments)
        self.assertEqual(os.strerror(caught.exception.errno), os.strerror(code))

    def assert_hung_up(self, tty):
        self.assertEqual(os.read(tty.fd, 1), b"")
        self.assertRaises(OSError, tty.write, b"x")
