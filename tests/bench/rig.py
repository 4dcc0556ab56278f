"""A board of simulated chips behind the fake /dev/i2c-N, and ways to measure what runs on it."""

import os
import shutil
import socket
import subprocess
import tempfile
import time
from pathlib import Path

HERE = Path(__file__).resolve().parent
BUILD = Path(os.environ.get("BUILD", HERE.parent.parent / "build")).resolve()
# The build folder of an earlier release, as one more peer, or None.
RELEASE = Path(os.environ["RELEASE"]).resolve() if os.environ.get("RELEASE") else None
PYTHON = "/usr/bin/python3"  # the one that Debian's python3-smbus2 is for


class Board:
    def __init__(self):
        # In memory, as /run is.
        self.folder = Path(tempfile.mkdtemp(dir="/dev/shm"))
        (self.folder / "fake").mkdir()
        self.config = self.folder / "ledd.ini"
        self.config.write_text("")
        self.socket = self.folder / "ledd.sock"
        self.started = []
        self.env = {
            "PATH": "/usr/sbin:/usr/bin",
            "FAKE_I2C_DIR": str(self.folder / "fake"),
            "CHIPCTL_RUNTIME_DIR": str(self.folder / "run"),
            "LEDCTL_CONFIG": str(self.config),
            "LEDCTL_SOCKET": str(self.socket),
            "LD_PRELOAD": str(BUILD / "tests/libfake-i2c.so"),
        }

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self.started:
            process.kill()
            process.wait()
        shutil.rmtree(self.folder)

    def fake(self, *words):
        command = [BUILD / "tests/fake-i2c", *map(str, words)]
        env = {"FAKE_I2C_DIR": self.env["FAKE_I2C_DIR"]}
        return subprocess.run(command, env=env, check=True, capture_output=True, text=True).stdout

    def plug_rings(self, count):
        """AW21036s, four to a bus. Returns their places, and INI for them."""
        places = [(1 + index // 4, 0x34 + index % 4) for index in range(count)]
        ini = ""
        for bus, address in places:
            self.fake("plug", bus, "aw21036", f"{address:x}")
            ini += f"[device d{bus}-{address:x}]\nchip=aw21036\nbus={bus}\naddress={address:x}\n"
        return places, ini

    def transfers(self, bus):
        """The time, in seconds, and the bit-times of each."""
        rows = [line.split() for line in self.fake("log", bus).splitlines()]
        return [(int(row[0]) / 1e6, 11 + 9 * len(row[4:]) + ("r" in row)) for row in rows]

    def start(self, command, **options):
        self.started.append(subprocess.Popen(list(map(str, command)), env=self.env, **options))
        return self.started[-1]

    def cpu_of(self, *command):
        """Runs a command, and returns the seconds of CPU that it and its children took."""
        words = list(map(str, command))
        program = shutil.which(words[0], path=self.env["PATH"])
        unheard = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
        pid = os.posix_spawn(program, words, self.env, file_actions=unheard)
        _, status, usage = os.wait4(pid, 0)
        if status != 0:
            raise RuntimeError(f"{words} failed")
        return usage.ru_utime + usage.ru_stime

    def start_ledd(self, ini, checks_health=False, build=BUILD):
        """Health checks are usually put off, so that only the work under test is seen."""
        self.config.write_text(("" if checks_health else "[ledd]\nhealth-interval=1h\n") + ini)
        command = [build / "ledd", "--config", self.config, "--socket", self.socket]
        ledd = self.start(command, stderr=subprocess.PIPE, text=True)
        said = ledd.stderr.readline()
        if "ready" not in said:
            raise RuntimeError(said)
        return ledd

    def connect(self):
        client = socket.socket(socket.AF_UNIX)
        client.connect(str(self.socket))
        return client.makefile("rw")

    def ask(self, *requests):
        with self.connect() as client:
            return [ask(client, request) for request in requests][-1]


def ask(client, request):
    client.write(request + "\n")
    client.flush()
    answer = client.readline()
    if not answer.startswith("ok"):
        raise RuntimeError(f"{request}: {answer}")
    return answer[3:]


def per_thread(process, name):
    return [path.read_text() for path in Path(f"/proc/{process.pid}/task").glob(f"*/{name}")]


def cpu_seconds(process):
    return sum(int(text.split()[0]) for text in per_thread(process, "schedstat")) / 1e9


def wake_ups(process):
    return sum(int(text.split()[2]) for text in per_thread(process, "schedstat"))


def private_kib(process):
    lines = Path(f"/proc/{process.pid}/smaps_rollup").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith("Anonymous:"))


def cpu_share(process, seconds):
    before = cpu_seconds(process)
    time.sleep(seconds)
    return (cpu_seconds(process) - before) / seconds
