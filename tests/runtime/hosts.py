"""Hosts made of Linux namespaces, on a bridge that leads nowhere. The machine's network is untouched."""

import os
import shutil
import subprocess
import sys
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import psutil

_KINDS = ["--net", "--mount", "--pid"]
_UNSHARE = ["unshare", *_KINDS, "--fork", "--kill-child", "--mount-proc"]
# A host's first process. It ends with its input, at the latest when the tests do, and takes all others along.
_INIT = (
    "import signal, sys; signal.signal(signal.SIGCHLD, signal.SIG_IGN); print(flush=True); sys.stdin.read()"
)


@cache
def can_make_hosts():
    if not all(map(shutil.which, ("unshare", "nsenter", "ip", "bash", "openssl"))):
        return False
    trial = "ip link add b0 type bridge && ip link add v0 type veth && mount --bind /var/tmp /var/tmp"
    return subprocess.run([*_UNSHARE, "sh", "-c", trial], capture_output=True).returncode == 0


@dataclass
class Host:
    folder: Path  # holds its home and its /var/tmp
    init: psutil.Process
    address: str = ""

    @property
    def home(self):
        return self.folder / "home"

    def start(self, script, *arguments, **variables):
        """Run a shell script there, in the current folder."""
        entering = ["nsenter", f"--target={self.init.pid}", *_KINDS, f"--wd={Path.cwd()}"]
        words = [*entering, "bash", "-ec", script, "bash", *map(str, arguments)]
        inherited = {name: value for name, value in os.environ.items() if not name.lower().endswith("_proxy")}
        variables = inherited | {"HOME": str(self.home), "TMPDIR": "/var/tmp"} | variables
        return subprocess.Popen(
            words, env=variables, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
        )

    def run(self, script, *arguments, **variables):
        return finished(self.start(script, *arguments, **variables))

    def do(self, script, *arguments, **variables):
        ended = self.run(script, *arguments, **variables)
        assert ended.returncode == 0, ended.stdout + ended.stderr
        return ended.stdout

    def processes(self):
        return self.init.children(recursive=True)

    def titles(self):
        """What its processes call themselves. Its own /proc is quick to read, unlike the whole machine's."""
        titles = set()
        for path in Path(f"/proc/{self.init.pid}/root/proc").glob("[0-9]*"):
            with suppress(OSError):
                titles.add((path / "cmdline").read_bytes().partition(b"\0")[0].decode().strip())
        return titles


def finished(process):
    shown = process.communicate(timeout=400)
    return subprocess.CompletedProcess(process.args, process.returncode, *shown)


@dataclass
class Network:
    switch: Host
    hosts: list[Host]

    def cut_off(self, host):
        """Its packets vanish. Its processes go on, and nobody is told."""
        self.switch.do(f"ip link set port{self.hosts.index(host)} nomaster")


@contextmanager
def private_network(folder, addresses):
    with ExitStack() as stack:
        switch = stack.enter_context(_host(folder / "switch"))
        switch.do("ip link add bridge0 up type bridge")
        hosts = [stack.enter_context(_host(folder / address, address)) for address in addresses]
        for index, host in enumerate(hosts):
            cable = f"port{index} up master bridge0 type veth peer name eth0 netns {host.init.pid}"
            subprocess.run(
                ["nsenter", f"--target={switch.init.pid}", "--net", "ip", "link", "add", *cable.split()],
                check=True,
            )
            host.do(f"ip link set lo up; ip address add {host.address}/24 dev eth0; ip link set eth0 up")
        yield Network(switch, hosts)


@contextmanager
def _host(folder, address=""):
    for name in ("home", "tmp"):
        (folder / name).mkdir(parents=True)
    words = [*_UNSHARE, sys.executable, "-I", "-S", "-c", _INIT]
    with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        assert holder.stdout.readline()
        host = Host(folder, psutil.Process(holder.pid).children()[0], address)
        host.do('mount --bind "$1" /var/tmp', folder / "tmp")
        yield host
