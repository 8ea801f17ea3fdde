# Runs the real tshark and sharkd with the built plugin and reads what they show.
# SPDX-License-Identifier: GPL-2.0-or-later
from .dissection import Dissection, Item, Packet, Tree
from .paths import BUILD_DIR, CAPTURES, REPOSITORY, shared_capture
from .sharkd import Sharkd
from .wireshark import Wireshark

__all__ = ["BUILD_DIR", "CAPTURES", "REPOSITORY", "Dissection", "Item", "Packet", "Sharkd",
           "Tree", "Wireshark", "shared_capture"]
