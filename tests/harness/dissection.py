# The sipsos trees of a capture, read from PDML. Field names are given without "sipsos.".
# SPDX-License-Identifier: GPL-2.0-or-later
from __future__ import annotations

from dataclasses import dataclass
from typing import Iterator, SupportsIndex
from xml.etree import ElementTree

PREFIX = "sipsos."


@dataclass(frozen=True)
class Item:
    name: str
    value: str
    label: str
    position: int
    size: int


@dataclass(frozen=True)
class Tree:
    """One message."""

    line: str
    items: tuple[Item, ...]

    def all(self, name: str) -> list[str]:
        return [item.value for item in self.items if item.name == name]

    def __contains__(self, name: str) -> bool:
        return bool(self.all(name))

    def __getitem__(self, name: str) -> str | None:
        """The value of a field that stands at most once; None if it is absent."""
        values = self.all(name)
        assert len(values) <= 1, f"{PREFIX}{name} stands more than once: {values}"
        return values[0] if values else None

    def number(self, name: str) -> float | None:
        value = self[name]
        return None if value is None else float(value)

    def item(self, name: str) -> Item:
        found = [item for item in self.items if item.name == name]
        assert found, f"no {PREFIX}{name} in '{self.line}'"
        return found[0]

    @property
    def findings(self) -> list[str]:
        return sorted(self.all("finding"))

    def message(self, rule: str) -> str:
        """What the expert item of a finding says."""
        return self.item(f"rule.{rule}").label


@dataclass(frozen=True)
class Packet(Tree):
    """One frame: the items of all its messages together. False if it has no sipsos tree."""

    frame: int
    trees: tuple[Tree, ...]

    def __bool__(self) -> bool:
        return bool(self.trees)


@dataclass(frozen=True)
class Dissection:
    """Indexed by frame number, or by what a story's methods return."""

    packets: dict[int, Packet]

    def __getitem__(self, frame: SupportsIndex) -> Packet:
        return self.packets[frame.__index__()]

    def __iter__(self) -> Iterator[Packet]:
        return iter(self.packets.values())

    @property
    def frames(self) -> list[int]:
        """The frames that the filter `sipsos` matches."""
        return [packet.frame for packet in self if packet]

    @property
    def findings(self) -> list[tuple[int, str]]:
        return [(packet.frame, rule) for packet in self for rule in packet.findings]

    def where(self, rule: str) -> list[int]:
        return [frame for frame, found in self.findings if found == rule]

    def column(self, name: str) -> dict[int, str]:
        """A field by frame, in the frames that have it; several values joined by commas."""
        return {packet.frame: ",".join(packet.all(name)) for packet in self if name in packet}

    def distinct(self, name: str) -> list[str]:
        return sorted({value for packet in self for value in packet.all(name)})


def read_item(field: ElementTree.Element, flags: frozenset[str]) -> Item:
    name, value = field.attrib["name"], field.get("show", "")
    if name in flags:
        value = {"1": "True", "0": "False"}.get(value, value)  # 4.0 prints digits
    return Item(name.removeprefix(PREFIX), value, field.get("showname", ""),
                int(field.get("pos", 0)), int(field.get("size", 0)))


def read_packet(frame: int, packet: ElementTree.Element, flags: frozenset[str]) -> Packet:
    trees = tuple(
        Tree(proto.get("showname", ""),
             tuple(read_item(field, flags) for field in proto.iter("field")
                   if field.get("name", "").startswith(PREFIX)))
        for proto in packet.findall("proto[@name='sipsos']"))
    for fault in packet.iterfind(".//proto[@name='_ws.malformed']"):
        label = fault.get("showname", "")
        assert "sipsos" not in label.lower() and "Dissector bug" not in label, (frame, label)
    return Packet("\n".join(tree.line for tree in trees),
                  tuple(item for tree in trees for item in tree.items), frame, trees)


def read_pdml(pdml: bytes, flags: frozenset[str]) -> Dissection:
    """`flags` names the boolean fields, whose value is "True" on every Wireshark."""
    packets = {}
    for packet in ElementTree.fromstring(pdml.decode(errors="replace")).iter("packet"):
        number = packet.find("proto[@name='geninfo']/field[@name='num']")
        assert number is not None
        frame = int(number.attrib["show"])
        packets[frame] = read_packet(frame, packet, flags)
    return Dissection(packets)
