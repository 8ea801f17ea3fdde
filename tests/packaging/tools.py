# Runs the build tools.
# SPDX-License-Identifier: GPL-2.0-or-later
import re
import subprocess

from harness import REPOSITORY

VERSION = re.search(r"set\(SIPSOS_VERSION (\S+)\)", (REPOSITORY / "CMakeLists.txt").read_text())[1]


def attempt(*command, **options):
    return subprocess.run([str(word) for word in command], stdin=subprocess.DEVNULL, text=True,
                          capture_output=True, timeout=600, **options)


def run(*command, **options):
    """The output of a command that has to succeed."""
    done = attempt(*command, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def files_under(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file()}
