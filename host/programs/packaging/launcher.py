#!python
"""Starts the command, which a manylinux wheel keeps beside its libraries."""

import os
import signal
import sys
from importlib.util import find_spec

package = find_spec("bluegrain")
if not package or not package.origin:
    sys.exit("bluegrain: the package that holds the command is gone; install it again")
for ignored_by_python in signal.SIGPIPE, signal.SIGXFSZ:
    signal.signal(ignored_by_python, signal.SIG_DFL)
os.execv(f"{os.path.dirname(package.origin)}.scripts/bluegrain", sys.argv)
