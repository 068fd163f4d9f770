"""The far end of a serial line: `send|drip|pour|receive PORT FILE`.

FILE holds what to send, or the XOFF to use.
"""

import sys
import time
from pathlib import Path

import serial  # type: ignore[import-untyped]

XON = b"\x11"


def send(port: serial.Serial, data: bytes) -> bool:
    asked = port.read(1) == XON
    port.write(data)
    port.flush()
    return bool(asked)


def pour(port: serial.Serial, data: bytes) -> bool:
    """Begins once the far port is surely open, and heeds only a full line."""
    time.sleep(2)
    return bool(port.write(data) == len(data))


def drip(port: serial.Serial, data: bytes) -> bool:
    """The system's own driver obeys XOFF."""
    asked = port.read(1) == XON
    port.xonxoff = True
    for start in range(0, len(data), 256):
        port.write(data[start : start + 256])
        time.sleep(0.002)
    return bool(asked)


def receive(port: serial.Serial, xoff: bytes) -> bool:
    heard = port.read(100)
    port.write(xoff)
    port.timeout = 1
    while more := port.read(4096):
        heard += more
    held_at = len(heard)
    port.write(XON)
    port.timeout = 3
    while more := port.read(4096):
        heard += more
    sys.stdout.buffer.write(heard)
    return held_at < len(heard)


def main() -> None:
    deed, name, file = sys.argv[1:]
    deeds = {"send": send, "drip": drip, "pour": pour, "receive": receive}
    with serial.Serial(name, timeout=60) as port:
        print("open", file=sys.stderr, flush=True)
        done = deeds[deed](port, Path(file).read_bytes())
    sys.exit(0 if done else 1)


if __name__ == "__main__":
    main()
