# Puts payloads into Ethernet frames, and frames into a pcap file.
# SPDX-License-Identifier: GPL-2.0-or-later
from __future__ import annotations

import struct
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from ipaddress import ip_address
from typing import Any, Iterable

from .cast import Node

LINKTYPE_ETHERNET = 1
MAX_SNAP_LENGTH = 262144
MAX_IP_BYTES = 65535


@cache
def layer(name: str) -> Any:
    """A Scapy layer module, loaded on first use: `scapy.all` takes seconds."""
    return import_module(f"scapy.layers.{name}")


@dataclass(frozen=True)
class Frame:
    microseconds: int
    data: bytes
    snap: int = MAX_SNAP_LENGTH


def pcap(frames: Iterable[Frame]) -> bytes:
    chunks = [struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, MAX_SNAP_LENGTH, LINKTYPE_ETHERNET)]
    for frame in frames:
        kept = frame.data[:frame.snap]
        seconds, fraction = divmod(frame.microseconds, 1_000_000)
        chunks += [struct.pack("<IIII", seconds, fraction, len(kept), len(frame.data)), kept]
    return b"".join(chunks)


def mac(node: Node) -> str:
    return "02:00:" + ip_address(node.address).packed[-4:].hex(":")


def is_ipv6(node: Node) -> bool:
    return ":" in node.address


class Wire:
    """Remembers IP identifiers and TCP sequence numbers from one packet to the next."""

    def __init__(self, mtu: int = MAX_IP_BYTES) -> None:
        self.mtu = mtu
        self.packets = 0
        self.sent: dict[tuple[str, int, str, int], int] = {}

    def ip(self, src: Node, dst: Node) -> Any:
        self.packets += 1
        if is_ipv6(src):
            return layer("inet6").IPv6(src=src.address, dst=dst.address)
        return layer("inet").IP(src=src.address, dst=dst.address, id=self.packets % 65536)

    @staticmethod
    def ethernet(src: Node, dst: Node, packet: Any) -> bytes:
        return bytes(layer("l2").Ether(src=mac(src), dst=mac(dst)) / packet)

    def datagram(self, src: Node, dst: Node, payload: bytes) -> Any:
        return self.ip(src, dst) / layer("inet").UDP(sport=src.port, dport=dst.port) / payload

    def udp(self, src: Node, dst: Node, payload: bytes) -> list[bytes]:
        """One frame, or IP fragments where the MTU demands them."""
        packet = self.datagram(src, dst, payload)
        if len(payload) + (48 if is_ipv6(src) else 28) <= self.mtu:
            pieces = [packet]
        elif is_ipv6(src):
            header = layer("inet6").IPv6ExtHdrFragment(id=self.packets)
            pieces = layer("inet6").fragment6(self.ip(src, dst) / header / packet.payload, self.mtu)
        else:
            pieces = layer("inet").fragment(packet, (self.mtu - 20) // 8 * 8)
        return [self.ethernet(src, dst, piece) for piece in pieces]

    def tcp(self, src: Node, dst: Node, payload: bytes) -> list[bytes]:
        """Segments of a connection that is already open."""
        size = self.mtu - (60 if is_ipv6(src) else 40)
        return [self.segment(src, dst, payload[start:start + size])
                for start in range(0, len(payload), size)]

    def segment(self, src: Node, dst: Node, payload: bytes) -> bytes:
        out = (src.address, src.port, dst.address, dst.port)
        back = (dst.address, dst.port, src.address, src.port)
        tcp = layer("inet").TCP(sport=src.port, dport=dst.port, flags="PA", window=65535,
                                seq=self.sent.get(out, 1), ack=self.sent.get(back, 1))
        self.sent[out] = self.sent.get(out, 1) + len(payload)
        return self.ethernet(src, dst, self.ip(src, dst) / tcp / payload)

    def unreachable(self, src: Node, dst: Node, payload: bytes) -> bytes:
        """The ICMP error with which `dst` quotes a datagram from `src`."""
        error = (layer("inet6").ICMPv6DestUnreach(code=4) if is_ipv6(src)
                 else layer("inet").ICMP(type=3, code=3))
        quote = bytes(self.datagram(src, dst, payload))
        return self.ethernet(dst, src, self.ip(dst, src) / error / quote)
