"""Python imports this at the start of every process that a test starts, as guards.py puts its folder on the path."""

import os
import socket
import warnings

import loopback_only


def _note_warning(message, category, filename, lineno, *_):
    loopback_only.note_offence(f"A child process warned: {filename}:{lineno}: {category.__name__}: {message}")


loopback_only.guard(socket)
# Noted, not raised: an error could be caught, or lost in a destructor, and the test would pass.
warnings.showwarning = _note_warning
warnings.simplefilter("default")
for _pattern in filter(None, os.environ.get("TEST_IGNORED_WARNINGS", "").split("\n")):
    warnings.filterwarnings("ignore", _pattern)
