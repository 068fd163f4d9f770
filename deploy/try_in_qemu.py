"""Boots a package on a read-only Debian in QEMU, and works it by the tablet.

As root: python3 deploy/try_in_qemu.py PACKAGE FOLDER. The screen dumps land in FOLDER.
"""

import json
import shutil
import subprocess
import sys
import time
from pathlib import Path

from guest import HEIGHT, WIDTH, Guest

SYSTEM = "systemd-sysv,udev,dbus,polkitd,kbd,kmod,libinput10,libxkbcommon0,xkb-data"
PID = "systemctl show -P MainPID pult"
STATE = "systemctl is-active pult"
PARTS = "grep -rh ^parts /var/lib/pult/machines --include=recent.toml"
REFERENCE = "mode-manual go-reference cycle-start"
# Emulation is many times slower than a panel.
TAP_SECONDS = 2


def call(*words: str | Path) -> None:
    subprocess.run(words, check=True, stdout=subprocess.DEVNULL)


def prepare(package: Path, folder: Path) -> None:
    root = folder / "root"
    if not root.exists():
        packages = f"--include={SYSTEM},linux-image-amd64"
        call("mmdebstrap", "--variant=apt", packages, "bookworm", root)
    shutil.copy(package, root / "tmp/pult.deb")
    install = ("chroot", root, "dpkg", "--install", "/tmp/pult.deb")
    call(*install)
    kept = [root / "var/lib/pult/settings.toml", root / "etc/pult/pult.conf"]
    kept[0].parent.mkdir(exist_ok=True)
    for path in kept:
        path.write_text("# kept\n")
    call(*install)
    if any(path.read_text() != "# kept\n" for path in kept):
        raise SystemExit("FAILED: an upgrade keeps the data and the configuration")
    print("ok: an upgrade keeps the data and the configuration")
    (root / "etc/fstab").write_text(
        "/dev/vda / ext4 ro 0 0\n"
        "/dev/vdb /var/lib/pult ext4 defaults 0 0\n"
        "tmpfs /tmp tmpfs defaults 0 0\n"
        "tmpfs /var/tmp tmpfs defaults 0 0\n"
    )
    for image in folder.glob("*.img"):
        image.unlink()
    call("mke2fs", "-q", "-t", "ext4", "-d", root, folder / "root.img", "2G")
    call("mke2fs", "-q", "-t", "ext4", folder / "data.img", "200M")
    call("mkfs.vfat", "-C", folder / "stick.img", "8192")


class Hand:
    """Finds the keys by playing the same steps in a scenario of the packaged program."""

    def __init__(self, guest: Guest) -> None:
        self.guest = guest
        tour = (
            "list\ntap mode-manual\nlist\ntap mode-programs\nlist\n"
            "tap library-transfer\nlist\ntap access\nlist\ntap console\nlist\n"
            "tap mode-programs\ntap library-transfer\ntap program-1\n"
            "tap program-erase\nlist\n"
        )
        pult = guest.folder / "root/usr/bin/pult"
        listed = subprocess.run(
            [pult, "script", "-", "--data", guest.folder / "scenario"],
            input=tour,
            stdout=subprocess.PIPE,
            text=True,
            check=True,
        )
        self.places = {
            key["id"]: (key["x"] + key["w"] / 2, key["y"] + key["h"] / 2)
            for screen in reversed(listed.stdout.splitlines())
            for key in json.loads(screen)
        }
        self.is_upside_down = False

    def tap(self, names: str) -> None:
        for name in names.split():
            self.touch(*self.places[name])

    def touch(self, x: float, y: float) -> None:
        x, y = x / WIDTH, y / HEIGHT
        self.guest.touch(*((1 - x, 1 - y) if self.is_upside_down else (x, y)))
        time.sleep(TAP_SECONDS)


def await_return(guest: Guest, what: str, old_pid: str) -> None:
    guest.expect(what, f"[ $({PID}) != {old_pid} ] && {STATE}", "active")
    time.sleep(TAP_SECONDS)


def configure(guest: Guest, line: str) -> None:
    guest.run(f"echo '{line}' >/run/pult.conf")
    guest.run("mount --bind /run/pult.conf /etc/pult/pult.conf; systemctl restart pult")
    time.sleep(TAP_SECONDS)


def run_a_part_and_die_in_the_next(guest: Guest, hand: Hand) -> None:
    guest.expect("it starts at boot", STATE, "active")
    guest.expect("as its own user", f"stat -c %U /proc/$({PID})", "pult")
    configure(guest, "PULT_OPTIONS=--speed 4")
    pid = guest.run(PID)
    for keys in ("ctrl+alt+backspace", "ctrl+alt+delete", "ctrl+alt+f2", "alt+sysrq+b"):
        guest.press(keys)
    console = "cat /sys/class/tty/tty0/active"
    guest.expect("no key leaves it", f"{PID}; {console}", f"{pid} tty1")
    hand.tap(REFERENCE)
    time.sleep(8)
    hand.tap("mode-auto cycle-start")
    guest.expect("a part is made", PARTS, "parts = 1")
    time.sleep(TAP_SECONDS)
    guest.shoot("1-done")
    hand.tap("cycle-start")
    time.sleep(8)
    guest.shoot("2-running")
    guest.run(f"kill -9 {pid}")
    await_return(guest, "it returns after a kill", pid)
    hand.tap(REFERENCE)
    time.sleep(8)
    guest.shoot("3-offer")
    pid = guest.run(PID)
    guest.run(f"kill -STOP {pid}")
    await_return(guest, "the watchdog restarts it when it hangs", pid)


def use_a_stick(guest: Guest, hand: Hand) -> None:
    guest.order("device_add", driver="usb-storage", drive="stick")
    mounts = "grep -c /run/media/pult/ /proc/mounts"
    guest.expect("a stick is mounted", mounts, "1")
    hand.tap("mode-programs program-1 library-transfer program-1 io-export")
    guest.expect("a program is exported", "ls /run/media/pult/*/*.nc | wc -l", "1")
    hand.tap("io-eject")
    guest.expect("it is ejected", mounts, "0")
    guest.shoot("4-ejected")


def fail_turn_and_power_off(guest: Guest, hand: Hand) -> None:
    guest.run("echo 'version = 1' >/run/wrong.toml")
    configure(guest, "PULT_OPTIONS=--machine /run/wrong.toml")
    pid = guest.run(PID)
    time.sleep(15)
    guest.shoot("5-wrong-profile")
    guest.expect("a wrong profile is no restart loop", PID, pid)
    guest.run("echo SLINT_KMS_ROTATION=180 >/run/pult.conf")
    hand.touch(300, 700)
    await_return(guest, "Try again restarts it", pid)
    hand.is_upside_down = True
    hand.tap("access console set-clock")
    for key in (*"070501022030", "ret"):
        guest.press(key)
    guest.expect("the clock is set, on a turned screen", "date +%F", "2030-02-01")
    hand.tap("access console power-off")
    guest.shoot("6-turned")
    hand.tap("dialog-confirm")
    guest.qemu.wait(timeout=120)
    print("ok: it powers off")


def main() -> None:
    package, folder = (Path(word).resolve() for word in sys.argv[1:])
    folder.mkdir(parents=True, exist_ok=True)
    prepare(package, folder)
    guest = Guest(folder)
    try:
        hand = Hand(guest)
        run_a_part_and_die_in_the_next(guest, hand)
        use_a_stick(guest, hand)
        fail_turn_and_power_off(guest, hand)
    finally:
        guest.qemu.kill()


if __name__ == "__main__":
    main()
