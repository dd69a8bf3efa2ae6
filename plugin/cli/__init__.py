"""The command line."""

from slabline.cli.commands import main

__all__ = ["main"]
