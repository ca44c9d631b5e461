"""The `morphlm` command."""

import os
import subprocess
import sys

from ._core_files import command_for
from ._diagnostics import MorphlmError


def main() -> None:
    try:
        command = [*command_for("bin/morphlm.js"), *sys.argv[1:]]
    except MorphlmError as error:
        sys.exit(f"morphlm: {error}")
    # Windows cannot replace a process.
    if os.name == "nt":
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)


if __name__ == "__main__":
    main()
