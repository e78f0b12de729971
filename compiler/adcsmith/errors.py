"""Errors whose message is meant for the user: it names the cause and the remedy."""


class AdcsmithError(Exception):
    exit_status = 3


class InputError(AdcsmithError):
    """The user's input is wrong. `key` is the dotted spec key at fault, so that its line can be named."""

    exit_status = 2

    def __init__(self, message: str, key: str | None = None) -> None:
        super().__init__(message)
        self.key = key


class ToolError(AdcsmithError):
    """A program or process kit is missing, or crashed."""
