# The fixtures that every test shares.
# SPDX-License-Identifier: GPL-2.0-or-later
from typing import Iterator

import pytest

pytest.register_assert_rewrite("harness")

from harness import BUILD_DIR, Wireshark  # noqa: E402
from sipstory import Story  # noqa: E402


@pytest.fixture(scope="session")
def tshark() -> Iterator[Wireshark]:
    plugin = BUILD_DIR / "sipsos.so"
    if not plugin.is_file():
        pytest.fail(f"{plugin} is missing: build it, or set SIPSOS_BUILD_DIR", pytrace=False)
    wireshark = Wireshark(plugin)
    yield wireshark
    wireshark.close()


@pytest.fixture
def story() -> Story:
    return Story()
