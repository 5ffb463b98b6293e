# SPDX-License-Identifier: GPL-2.0-only
"""Things to do to any serial port, each giving a result that two drivers can be compared by.

A probe is handed a Bench, whose two ends are open and raw at 115200 8N1.
"""

import errno
import functools
import itertools
import os
import select
import signal
import struct
import termios
import time

from ioctls import IOCTLS, RS485_ENABLED, RTS_ON_SEND, ioctl, set_rs485
from ttys import BOTHER, CMSPAR, IBSHIFT, INT, TIOCM_LOOP, TIOCM_OUT1, TIOCM_OUT2, Tty

PROBES = {}

XON, XOFF = b"\x11", b"\x13"
# With ^C, ^V, ^W, ^R, ^U and DEL, for the line discipline to act on.
SAMPLE = b"gone\x03no\x15aB\tc\x16\x01 word\x17\xc3\xa9\x7f\x12\xff\x00\r\n\rz\n"
OUTPUTS = termios.TIOCM_RTS | termios.TIOCM_DTR

FLAGS = {
    "iflag": "IGNBRK BRKINT IGNPAR PARMRK INPCK ISTRIP INLCR IGNCR ICRNL IUCLC IXON IXANY IXOFF "
             "IMAXBEL IUTF8",
    "oflag": "OPOST OLCUC ONLCR OCRNL ONOCR ONLRET OFILL OFDEL NLDLY CRDLY TABDLY BSDLY "
             "VTDLY FFDLY",
    "lflag": "ISIG ICANON XCASE ECHO ECHOE ECHOK ECHONL NOFLSH TOSTOP ECHOCTL ECHOPRT ECHOKE "
             "FLUSHO PENDIN IEXTEN EXTPROC",
    "cflag": "CSTOPB CREAD PARODD HUPCL CLOCAL CMSPAR CRTSCTS ADDRB",
}
BITS = {**vars(termios), "IUTF8": 0o40000, "EXTPROC": 0o200000, "CMSPAR": CMSPAR, "ADDRB": 1 << 29}
# What a flag needs beside it to have any effect.
NEEDS = {"IUCLC": "IEXTEN", "IUTF8": "ICANON", "IXANY": "IXON", "ECHONL": "ICANON",
         "NOFLSH": "ISIG", "IEXTEN": "ICANON", "EXTPROC": "ICANON", "ECHOCTL": "ECHO",
         **dict.fromkeys(("ECHOE", "ECHOK", "ECHOPRT"), "ICANON ECHO IEXTEN"),
         "ECHOKE": "ICANON ECHO ECHOE ECHOK", **dict.fromkeys(FLAGS["oflag"].split()[1:], "OPOST")}
# These take a number, where the rest take an address.
BY_VALUE = {"TCSBRK": (0, 1), "TCSBRKP": (1,), "TCXONC": range(5), "TCFLSH": range(4),
            "TIOCSCTTY": (0,), "TIOCSIG": (0,), "TIOCGPTPEER": (0,), "TIOCMIWAIT": (OUTPUTS,)}
SERIAL = struct.Struct("iiIiiiiiHbbiHHPHIL")
SERIAL_FIELDS = ("type line port irq flags xmit_fifo_size custom_divisor baud_base close_delay "
                 "io_type reserved hub6 closing_wait closing_wait2 iomem_base iomem_reg_shift "
                 "port_high iomap_base").split()


class Bench:
    """Two ports on a cable. Silence for `patience` seconds means that no more is coming."""

    def __init__(self, near_path, far_path, send_break, patience):
        self.path, self.patience = near_path, patience
        self.near, self.far = Tty(near_path), Tty(far_path)
        self.send_break = functools.partial(send_break, self.far)
        self.initial = self.near.get_termios()
        self.near.set_termios(self.far.configure(115200))

    def close(self):
        outcome(self.near.set_termios, self.initial)
        # A hang-up undoes TIOCCONS, and does not wait for output.
        outcome(ioctl, self.near, "TIOCVHANGUP")
        self.near.close()
        self.far.close()

    def reopen(self):
        self.near.close()
        self.near = Tty(self.path)

    def toggle(self, names):
        mode = self.near.get_termios()
        for name in names.split():
            field = next(field for field in FLAGS if name in FLAGS[field].split())
            setattr(mode, field, getattr(mode, field) ^ BITS[name])
        self.near.set_termios(mode)
        return self.near.get_termios()

    def settle(self):
        self.far.drain()
        time.sleep(self.patience)

    def heard(self, tty):
        data = b""
        while select.select([tty], [], [], self.patience)[0] and (more := os.read(tty.fd, 4096)):
            data += more
        return data

    def get_serial(self):
        return dict(zip(SERIAL_FIELDS,
                        SERIAL.unpack(ioctl(self.near, "TIOCGSERIAL", bytes(SERIAL.size)))))

    def set_serial(self, **fields):
        ioctl(self.near, "TIOCSSERIAL", SERIAL.pack(*{**self.get_serial(), **fields}.values()))
        return [self.get_serial()[name] for name in fields]

    def number(self, name):
        return INT.unpack(ioctl(self.near, name, bytes(INT.size)))[0]


def outcome(call, *arguments, **keywords):
    try:
        return call(*arguments, **keywords)
    except OSError as error:
        return errno.errorcode[error.errno]


def probe(name, *arguments):
    def register(function):
        assert name not in PROBES
        PROBES[name] = lambda bench: outcome(function, bench, *arguments)
        return function
    return register


def traffic(bench, names):
    mode = bench.toggle(names)
    bench.far.write(SAMPLE)
    bench.settle()
    read = bench.heard(bench.near)
    bench.near.write(SAMPLE)
    sent = bench.heard(bench.far)
    return mode, read, sent


for flag in " ".join(FLAGS.values()).split():
    probe(flag, f"{flag} {NEEDS.get(flag, '')}")(traffic)


def received_break(bench, names):
    bench.toggle(names)
    before = bench.near.icount()["brk"]
    bench.far.write(b"a")
    bench.settle()
    bench.send_break()
    bench.settle()
    bench.far.write(b"b")
    bench.settle()
    return bench.heard(bench.near), bench.near.icount()["brk"] - before


for flags in "", "IGNBRK", "BRKINT", "PARMRK", "IGNPAR", "INPCK", "INPCK IGNPAR":
    probe(f"a break, {flags or 'raw'}", flags)(received_break)
probe("a break, CREAD off", "CREAD")(received_break)


def stop_and_start(bench, names, stop, start):
    bench.toggle(names)
    bench.far.write(stop)
    bench.settle()
    bench.near.write(b"held")
    results = [bench.heard(bench.far)]
    if isinstance(start, str):
        bench.toggle(start)
    else:
        bench.far.write(start)
    return results + [bench.heard(bench.far), bench.heard(bench.near)]


for case, *steps in (("alone", "IXON", XOFF, XON), ("without IXON", "", XOFF, XON),
                     ("and any character", "IXON", XOFF, b"x"),
                     ("with IXANY", "IXON IXANY", XOFF, b"x"),
                     ("with ISTRIP", "IXON ISTRIP", b"\x93", b"\x91"),
                     ("with the top bit set", "IXON", b"\x93", b"\x91"),
                     ("with EXTPROC", "IXON EXTPROC", XOFF, XON),
                     ("after ^V", "IXON ICANON IEXTEN", b"\x16" + XOFF, b"\n"),
                     ("and ^C", "IXON ISIG NOFLSH", XOFF, b"\x03"),
                     ("twice", "IXON", XOFF * 2, XON), ("and IXON cleared", "IXON", XOFF, "IXON")):
    probe(f"XOFF {case}", *steps)(stop_and_start)


def other_stop_characters(bench, stop, start):
    mode = bench.near.get_termios()
    characters = bytearray(mode.cc)
    characters[termios.VSTOP], characters[termios.VSTART] = stop + start
    mode.cc = bytes(characters)
    bench.near.set_termios(mode)
    return stop_and_start(bench, "IXON", stop + XOFF, start)


probe("VSTOP changed", b"s", b"q")(other_stop_characters)
probe("VSTOP disabled", b"\0", b"\0")(other_stop_characters)
probe("VSTOP equal to VSTART", b"s", b"s")(other_stop_characters)


def full_reader(bench, names):
    bench.toggle(names)
    for _ in range(40):
        bench.far.write(b"x" * 100)
        bench.far.drain()
    bench.settle()
    full = bench.heard(bench.far), bench.near.get_lines() & OUTPUTS
    count = len(bench.heard(bench.near))
    return full, count, bench.heard(bench.far), bench.near.get_lines() & OUTPUTS


for flag in "IXOFF", "CRTSCTS":
    probe(f"{flag} and a full reader", flag)(full_reader)


@probe("a new port's termios")
def _(bench):
    return bench.initial


@probe("unnamed flags")
def _(bench):
    results = []
    for field, bit in itertools.product(("iflag", "oflag", "lflag"), range(32)):
        mode = bench.near.configure(115200)
        setattr(mode, field, 1 << bit)
        bench.near.set_termios(mode)
        results.append(bench.near.get_termios())
    return results


def formats(bench, framings):
    return [bench.near.configure(9600, framing) for framing in framings]


EVERY_FORMAT = ["".join(parts) for parts in itertools.product("5678", "NOEMS", "12")]
LONGEST = [f"8{parity}2" for parity in "OEMS"]
probe("CSIZE and PARENB", sorted(set(EVERY_FORMAT) - set(LONGEST)))(formats)
probe("CS8 with PARENB and CSTOPB", LONGEST)(formats)


def rates(bench, *settings):
    """Each is the speed bits of c_cflag, the input speed and the output speed."""
    results = []
    for bits, ispeed, ospeed in settings:
        mode = bench.near.configure(1200)
        mode.cflag = mode.cflag & ~(termios.CBAUD | termios.CIBAUD) | bits
        mode.ispeed, mode.ospeed = ispeed, ospeed
        bench.near.set_termios(mode)
        mode = bench.near.get_termios()
        results.append((mode.cflag, mode.ispeed, mode.ospeed, bench.near.get_lines() & OUTPUTS))
    return results


probe("B0", (termios.B0, 0, 0), (termios.B300, 0, 0))(rates)
probe("B50 to B115200", *((code, 0, 0) for code in (*range(1, 16), termios.B57600,
                                                    termios.B115200)))(rates)
probe("B230400", (termios.B230400, 0, 0))(rates)
probe("B4000000", (termios.B4000000, 0, 0))(rates)
probe("BOTHER", *((BOTHER, rate, rate) for rate in (45, 9600, 14400, 31250)))(rates)
probe("BOTHER near a standard rate", (BOTHER, 9601, 9601))(rates)
probe("BOTHER below 25", (BOTHER, 10, 10))(rates)
probe("CIBAUD", (termios.B75 | termios.B1200 << IBSHIFT, 0, 0))(rates)
probe("CIBAUD equal to CBAUD", (termios.B300 | termios.B300 << IBSHIFT, 0, 0))(rates)


def locked(bench, field, bits):
    lock = dict.fromkeys(("iflag", "oflag", "cflag", "lflag"), 0) | {field: bits}
    ioctl(bench.near, "TIOCSLCKTRMIOS", struct.pack("4I20x", *lock.values()))
    mode = bench.near.configure(300, "7E1", iflag=termios.IXON)
    return mode, ioctl(bench.near, "TIOCGLCKTRMIOS", bytes(36))


probe("a locked speed", "cflag", termios.CBAUD)(locked)
probe("a locked format", "cflag", termios.CSIZE | termios.PARENB)(locked)
probe("a locked IXON", "iflag", termios.IXON)(locked)


def interrupted(bench, name, argument):
    """The ioctl's outcome, which is EINTR if it keeps waiting."""
    def interrupt(*_):
        raise InterruptedError(errno.EINTR, name)

    handler = signal.signal(signal.SIGALRM, interrupt)
    timer = signal.setitimer(signal.ITIMER_REAL, 0.5 + bench.patience)
    result = outcome(ioctl, bench.near, name, argument)
    signal.setitimer(signal.ITIMER_REAL, *timer)
    signal.signal(signal.SIGALRM, handler)
    return result


def with_zeros(bench, name):
    arguments = BY_VALUE.get(name, (0, bytes(128)))
    results = [interrupted(bench, name, argument) for argument in arguments]
    if name in ("TIOCGDEV", "TIOCGSERIAL", "TIOCGICOUNT", "TIOCMGET"):
        # These tell which port it is, or of its past; other probes look at the rest.
        results[-1] = type(results[-1])
    # A break reads as a zero, but cannot cross QEMU's cable.
    return results, outcome(bench.near.get_termios), bench.heard(bench.far).strip(b"\0")


for request in IOCTLS:
    probe(request, request)(with_zeros)


@probe("every ioctl after a hang-up")
def _(bench):
    ioctl(bench.near, "TIOCVHANGUP")
    return {name: outcome(ioctl, bench.near, name, 0) for name in IOCTLS}


def flushes(bench, act):
    bench.far.write(b"unread")
    bench.settle()
    termios.tcflow(bench.near, termios.TCOOFF)
    bench.near.write(b"unsent")
    act(bench.near)
    queued = bench.number("FIONREAD"), bench.number("TIOCOUTQ"), bench.number("TIOCSERGETLSR")
    termios.tcflow(bench.near, termios.TCOON)
    return queued, bench.heard(bench.near), bench.heard(bench.far)


probe("TCOOFF and TCOON", lambda tty: None)(flushes)
for queue in "TCIFLUSH", "TCOFLUSH", "TCIOFLUSH":
    probe(queue, functools.partial(Tty.flush, queue=BITS[queue]))(flushes)


@probe("TCSAFLUSH")
def _(bench):
    bench.far.write(b"unread")
    bench.settle()
    bench.near.write(b"unsent")
    termios.tcsetattr(bench.near, termios.TCSAFLUSH, termios.tcgetattr(bench.near))
    return bench.number("TIOCOUTQ"), bench.heard(bench.near), bench.heard(bench.far)


@probe("TCIOFF while stopped")
def _(bench):
    termios.tcflow(bench.near, termios.TCOOFF)
    bench.near.write(b"held")
    termios.tcflow(bench.near, termios.TCIOFF)
    return bench.heard(bench.far)


@probe("VMIN and VTIME")
def _(bench):
    mode = termios.tcgetattr(bench.near)
    mode[-1][termios.VMIN], mode[-1][termios.VTIME] = 0, 1
    termios.tcsetattr(bench.near, termios.TCSANOW, mode)
    return os.read(bench.near.fd, 1)


@probe("modem outputs")
def _(bench):
    results = []
    for name, bits in (("TIOCMBIC", termios.TIOCM_RTS), ("TIOCMSET", termios.TIOCM_RTS),
                       ("TIOCMBIS", termios.TIOCM_DTR | TIOCM_OUT1 | TIOCM_OUT2),
                       ("TIOCMBIC", TIOCM_OUT1)):
        ioctl(bench.near, name, INT.pack(bits))
        results.append(bench.near.get_lines() & (OUTPUTS | TIOCM_OUT1))
    return results


@probe("TIOCM_OUT2")
def _(bench):
    return bench.near.get_lines() & TIOCM_OUT2


def loop(bench, *lines):
    bench.near.raise_lines(TIOCM_LOOP)
    bench.near.write(b"round")
    results = [bench.heard(bench.near), bench.heard(bench.far)]
    for line in (*lines, 0):
        results.append(bench.near.get_lines() & (termios.TIOCM_CTS | termios.TIOCM_DSR))
        bench.near.drop_lines(line)
    return results


probe("TIOCM_LOOP", termios.TIOCM_RTS, termios.TIOCM_DTR)(loop)


@probe("DCD under TIOCM_LOOP")
def _(bench):
    bench.near.raise_lines(TIOCM_LOOP)
    bench.near.drop_lines(termios.TIOCM_DTR)
    return bench.near.get_lines() & termios.TIOCM_CD


@probe("counts")
def _(bench):
    before = bench.near.icount()
    traffic(bench, "")
    return {name: count - before[name] for name, count in bench.near.icount().items()}


@probe("settings outlast a close")
def _(bench):
    bench.near.configure(2400, "7O1", iflag=termios.IXON)
    bench.near.drop_lines(OUTPUTS)
    bench.reopen()
    return bench.near.get_termios(), bench.near.get_lines() & OUTPUTS


@probe("close sends what is queued")
def _(bench):
    bench.near.write(SAMPLE * 8)
    bench.reopen()
    return bench.heard(bench.far)


@probe("the waits of TIOCGSERIAL")
def _(bench):
    serial = bench.get_serial()
    return [serial[name] for name in ("baud_base", "custom_divisor", "close_delay", "closing_wait")]


@probe("the hardware of TIOCGSERIAL")
def _(bench):
    serial = bench.get_serial()
    return [serial[name] for name in ("type", "xmit_fifo_size")]


def setserial(bench, fields):
    return bench.set_serial(**fields)


probe("setserial closing_wait", {"closing_wait": 100, "close_delay": 10})(setserial)
probe("setserial baud_base", {"baud_base": 57600})(setserial)


def alias_38400(bench, flag):
    bench.set_serial(flags=bench.get_serial()["flags"] | flag, custom_divisor=12)
    return bench.near.configure(38400).ospeed


probe("setserial spd_hi", 0x10)(alias_38400)
probe("setserial spd_cust", 0x30)(alias_38400)


@probe("RS-485")
def _(bench):
    return set_rs485(bench.near, RS485_ENABLED | RTS_ON_SEND)
