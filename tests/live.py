"""A real `matchsite serve`, with its web server, workers and broker, on a free loopback port."""

import os
import re
import signal
import subprocess
import sys
import time
import urllib.error
import urllib.request
from contextlib import ExitStack
from pathlib import Path

from tests import services

MANAGE = str(Path(__file__).parent.parent / "manage.py")


def eventually(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it did not happen in time"
        time.sleep(0.1)
    return value


def environment(home, **more):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("DJANGO_")}
    if "DATABASE_URL" not in more:
        more["DATABASE_URL"] = services.database_of(str(home))
    return inherited | {"MATCHSITE_HOME": str(home), **more}


def command(home, *arguments, **env):
    return subprocess.run(
        [sys.executable, MANAGE, *map(str, arguments)],
        env=environment(home, **env),
        capture_output=True,
        text=True,
        timeout=120,
    )


class Site:
    """`serve`, or with `program` one of the commands that start a part of the site."""

    def __init__(self, home, *arguments, program=("serve", "--port", "0"), **env):
        self.home, self.arguments, self.env = home, (*program, *arguments), env
        self.log = home.with_suffix(".log")

    def __enter__(self):
        with ExitStack() as stack:
            if "REDIS_URL" not in self.env:
                self.env["REDIS_URL"] = stack.enter_context(services.broker())
            self.start()
            self.services = stack.pop_all()
        return self

    def __exit__(self, *exception):
        with self.services:
            self.stop()
        print(self.output)

    def start(self, *more):
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                [sys.executable, MANAGE, *self.arguments, *more],
                env=environment(self.home, **self.env),
                stdout=log,
                stderr=log,
            )
        try:
            eventually(lambda: "Ctrl-C" in self.output or self.process.poll() is not None, 120)
            assert self.process.poll() is None, self.output
        except BaseException:
            self.stop()
            raise
        found = re.search(r"running at (\S+)/", self.output)
        self.url = found and found[1]

    def stop(self, how=signal.SIGTERM):
        self.process.send_signal(how)
        return self.process.wait(30)

    @property
    def output(self):
        return self.log.read_text()

    def link(self, label):
        return re.search(rf"{label}[^\n]*?:\s+(http\S+)", self.output)[1]

    def command(self, *arguments):
        return command(self.home, *arguments, **self.env)

    def status(self, path):
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        try:
            with direct.open(self.url + path, timeout=20) as response:
                return response.status
        except urllib.error.HTTPError as error:
            return error.code

    def descendants(self):
        """The command line of each process below `serve`, by process id."""
        table = subprocess.check_output(["ps", "-A", "-ww", "-o", "pid=,ppid=,args="], text=True)
        rows = [line.split(None, 2) for line in table.splitlines()]
        found, parents = {}, {self.process.pid}
        while parents:
            below = {int(pid): line for pid, parent, line in rows if int(parent) in parents}
            found, parents = found | below, set(below)
        return found

    def processes(self, word):
        """The ids of the processes whose command line holds this word, parents first."""
        return [pid for pid, line in self.descendants().items() if word in line]


def is_alive(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True).stdout
    return bool(state.strip()) and not state.strip().startswith("Z")
