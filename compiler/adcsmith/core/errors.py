"""Errors whose message is meant for the user: it names the cause and the remedy."""

import errno
import os
import re


class AdcsmithError(Exception):
    exit_status = 3


class InputError(AdcsmithError):
    """The user's input is wrong. `key` is the dotted spec key at fault, so that its line can be named."""

    exit_status = 2

    def __init__(self, message: str, key: str | None = None) -> None:
        super().__init__(message)
        self.key = key


class ToolError(AdcsmithError):
    """A program or PDK is missing, or crashed."""


def lack_of_space(error: BaseException) -> str | None:
    """The system's message if `error` is for lack of space, or else None.

    KLayout and `shutil` give the error number only as text.
    """
    found = re.search(r"\b[Ee]rrno[ =](\d+)", str(error))
    full = found and int(found[1]) in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    return os.strerror(int(found[1])) if found and full else None


def commonest(refusals: list[InputError], but: list[str]) -> InputError:
    """The first refusal about the key that stops most candidates. The keys in `but` count last."""
    keys = [refusal.key for refusal in refusals]
    return max(refusals, key=lambda refusal: (refusal.key not in but, keys.count(refusal.key)))


class PoolError(AdcsmithError):
    """The worker pool cannot be trusted to run any task, so the whole command ends."""
