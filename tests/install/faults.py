"""Breaks an install from the outside, at its Nth call that changes the disk."""

import errno
import itertools
import os
import traceback

CALLS = ("replace", "rename", "fsync", "unlink", "mkdir", "rmdir", "write", "link", "symlink")
KILLED = 99


def at_call(number, fault, patch=setattr):
    """Run `fault` in place of the Nth such call. The result says whether that has happened."""
    counter, happened = itertools.count(1), []

    def wrapped(real):
        def call(*arguments, **options):
            if next(counter) == number:
                happened.append(real.__name__)
                fault()
            return real(*arguments, **options)

        return call

    for name in CALLS:
        patch(os, name, wrapped(getattr(os, name)))
    return happened


def disk_full():
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


def start_child(act):
    child = os.fork()
    if child == 0:
        try:
            os._exit(act() or 0)
        except BaseException:
            traceback.print_exc()
            os._exit(1)
    return child


def exit_code(child):
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])


def killed_at(number, act):
    """Whether `act`, in a process of its own, got as far as its Nth call and died there."""

    def doomed():
        at_call(number, lambda: os._exit(KILLED))
        act()

    code = exit_code(start_child(doomed))
    assert code in (0, KILLED)
    return code == KILLED
