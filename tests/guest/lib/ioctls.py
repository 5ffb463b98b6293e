# SPDX-License-Identifier: GPL-2.0-only
"""Every tty ioctl, by name, from the kernel's asm-generic/ioctls.h."""

import fcntl
import struct

_RUNS = {
    0x5401: """TCGETS TCSETS TCSETSW TCSETSF TCGETA TCSETA TCSETAW TCSETAF TCSBRK TCXONC TCFLSH
               TIOCEXCL TIOCNXCL TIOCSCTTY TIOCGPGRP TIOCSPGRP TIOCOUTQ TIOCSTI TIOCGWINSZ
               TIOCSWINSZ TIOCMGET TIOCMBIS TIOCMBIC TIOCMSET TIOCGSOFTCAR TIOCSSOFTCAR FIONREAD
               TIOCLINUX TIOCCONS TIOCGSERIAL TIOCSSERIAL TIOCPKT FIONBIO TIOCNOTTY TIOCSETD
               TIOCGETD TCSBRKP""",
    0x5427: "TIOCSBRK TIOCCBRK TIOCGSID",
    0x802c542a: "TCGETS2",
    0x402c542b: "TCSETS2 TCSETSW2 TCSETSF2",
    0x542e: "TIOCGRS485 TIOCSRS485",
    0x80045430: "TIOCGPTN",
    0x40045431: "TIOCSPTLCK",
    0x80045432: "TIOCGDEV",
    0x5432: "TCGETX TCSETX TCSETXF TCSETXW",
    0x40045436: "TIOCSIG",
    0x5437: "TIOCVHANGUP",
    0x80045438: "TIOCGPKT TIOCGPTLCK",
    0x80045440: "TIOCGEXCL",
    0x5441: "TIOCGPTPEER",
    0x80285442: "TIOCGISO7816",
    0xc0285443: "TIOCSISO7816",
    0x5450: """FIONCLEX FIOCLEX FIOASYNC TIOCSERCONFIG TIOCSERGWILD TIOCSERSWILD TIOCGLCKTRMIOS
               TIOCSLCKTRMIOS TIOCSERGSTRUCT TIOCSERGETLSR TIOCSERGETMULTI TIOCSERSETMULTI
               TIOCMIWAIT TIOCGICOUNT""",
    0x5460: "FIOQSIZE",
}
IOCTLS = {name: first + index for first, names in _RUNS.items()
          for index, name in enumerate(names.split())}

# From linux/serial.h.
RS485 = struct.Struct("3I20x")
RS485_ENABLED, RTS_ON_SEND, RTS_AFTER_SEND, RX_DURING_TX = 1, 2, 4, 16


def ioctl(tty, name, argument=0):
    return fcntl.ioctl(tty, IOCTLS[name], argument)


def set_rs485(tty, flags, before_ms=0, after_ms=0):
    """The result is the three as the driver took them."""
    return RS485.unpack(ioctl(tty, "TIOCSRS485", RS485.pack(flags, before_ms, after_ms)))
