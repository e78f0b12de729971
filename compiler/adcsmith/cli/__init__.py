"""The command line."""

from adcsmith.cli.commands import main

__all__ = ["main"]
