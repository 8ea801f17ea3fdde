# Where the tests find the repository, the build and the captures.
# SPDX-License-Identifier: GPL-2.0-or-later
import os
from pathlib import Path

import pytest

REPOSITORY = Path(__file__).resolve().parents[2]
BUILD_DIR = Path(os.environ.get("SIPSOS_BUILD_DIR", REPOSITORY / "build")).resolve()
CAPTURES = REPOSITORY / "test-captures"
SHARED_CAPTURES = REPOSITORY.parent / "shared" / "captures"


def shared_capture(name: str) -> Path:
    """A third-party capture such as "emergency/callback". Skips the test where it is absent."""
    path = SHARED_CAPTURES / f"{name}.pcap"
    if not path.is_file():
        pytest.skip(f"the third-party capture {name}.pcap is not in ../shared/captures")
    return path
