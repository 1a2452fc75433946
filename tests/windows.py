"""Takes from a process what Windows lacks, and adds its refusals. The libraries are still this system's."""

import errno
import os
import shutil
import signal
import subprocess  # noqa: F401  It would take the stand-in for msvcrt to mean that this is Windows.
import sys
from contextlib import suppress
from types import SimpleNamespace

import psutil


def _refuse(*arguments, **options):
    raise PermissionError(errno.EACCES, "Access is denied")


def pretend():
    import fcntl

    def locking(descriptor, mode, count):
        assert os.lseek(descriptor, 0, os.SEEK_CUR) >= os.fstat(descriptor).st_size, (
            "others could not read it"
        )
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            _refuse()

    def open_no_folder(path, flags, *arguments, real=os.open, **options):
        is_folder = os.path.isdir(path) and not flags & os.O_RDWR  # which makes a nameless file in it
        return (_refuse if is_folder else real)(path, flags, *arguments, **options)

    def unless_open(real):
        def guarded(*paths, **options):
            if {file.path for file in psutil.Process().open_files()} & set(map(os.path.realpath, paths)):
                _refuse()
            return real(*paths, **options)

        return guarded

    def rename_onto_nothing(old, new, real=unless_open(os.rename)):  # noqa: B008
        if os.path.lexists(new):
            raise FileExistsError(errno.EEXIST, "Cannot create a file when that file already exists")
        real(old, new)

    sys.modules.update(fcntl=None, pwd=None, grp=None, termios=None)
    sys.modules["msvcrt"] = SimpleNamespace(locking=locking, LK_NBLCK=2)
    os.open, os.link, os.symlink, os.rename = open_no_folder, _refuse, _refuse, rename_onto_nothing
    os.unlink, os.replace = unless_open(os.unlink), unless_open(os.replace)
    shutil._use_fd_functions = False
    shutil._rmtree_impl = shutil._rmtree_unsafe
    for owner, names in [
        (os, "fork getuid geteuid killpg setsid setpgid chown fchmod fchown O_NOFOLLOW O_DIRECTORY"),
        (signal, "SIGHUP SIGKILL SIGPIPE SIGCHLD SIGALRM alarm pthread_sigmask"),
    ]:
        for name in names.split():
            with suppress(AttributeError):
                delattr(owner, name)
    os.environ.pop("HOME", None)
    os.path.expanduser = lambda path: os.fspath(path).replace("~", os.environ["USERPROFILE"], 1)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(encoding="cp1252", errors="strict")
