# What must hold for every story: spelling and company change nothing, and a partial capture accuses
# nobody. Each random choice comes from a fixed seed.
# SPDX-License-Identifier: GPL-2.0-or-later
import random
import re
from dataclasses import replace

import pytest

from sipstory import BOB, ESRP, PROXY, Node, Part
from sipstory.carriers import Carrier, Fragments, Script, Tcp, every
from sipstory.pidf import location
from sipstory.wire import pcap
from tales import CLEAN, Anthology, comparable, everything, report, told

SEEDS = range(3)
COMPACT = {b"accept-contact": b"a", b"call-id": b"i", b"contact": b"m", b"content-encoding": b"e",
           b"content-length": b"l", b"content-type": b"c", b"event": b"o", b"from": b"f",
           b"supported": b"k", b"to": b"t", b"via": b"v"}
CLEAN_BUNDLED = ["egruu", "ims-sos", "reg-type", "sos-user", "pbx-911", "ng911", "ecall",
                 "redirect-380"]


# Each takes and returns a list of (name, separator, value).

def any_case(headers, chance):
    return [(bytes(chance.choice([letter.upper(), letter.lower()])[0]
                   for letter in re.findall(b".", name)), *rest) for name, *rest in headers]


def any_order(headers, chance):
    """Lines of one name keep their order (RFC 3261 7.3.1)."""
    names = chance.sample([name for name, *_ in headers], len(headers))
    lines = {name: [header for header in headers if header[0] == name] for name in names}
    return [lines[name].pop(0) for name in names]


def any_folding(headers, chance):
    """White space goes around the colon, and where the grammar has it outside <> and quotes."""
    def space():
        return chance.choice([b" ", b"\t", b"\r\n ", b"\r\n\t", b" \r\n  "])

    def fold(found):
        return space() if found[0] == b" " else (
            space() + found[0] + space() if found[0] in b";," else found[0])
    return [(name, chance.choice([b":", b" :", b"\t:"]) + chance.choice([b"", space()]),
             re.sub(rb'<[^>]*>|"[^"]*"|[ ;,]', fold, value)) for name, _, value in headers]


def any_compact_names(headers, chance):
    return [(chance.choice([name, COMPACT.get(name.lower(), name)]), *rest)
            for name, *rest in headers]


def all_at_once(headers, chance):
    for respell in (any_order, any_compact_names, any_case, any_folding):
        headers = respell(headers, chance)
    return headers


def respelt(data, respell, chance):
    head, body = data.split(b"\r\n\r\n", 1)
    start, *lines = head.split(b"\r\n")
    headers = respell([line.partition(b": ") for line in lines], chance)
    return b"\r\n".join([start, *(b"".join(header) for header in headers), b"", body])


@pytest.fixture(scope="module")
def script():
    return everything()


@pytest.fixture(scope="module")
def plain(tshark, script):
    return report(tshark, Carrier().pcap(script))


@pytest.mark.parametrize("respell, seed, carrier", [
    *((respell, 0, Carrier) for respell in (any_case, any_order, any_folding, any_compact_names)),
    *((all_at_once, seed, carrier) for seed in SEEDS for carrier in (Carrier, Tcp))])
def test_spelling_of_headers_changes_nothing(tshark, script, plain, respell, seed, carrier):
    chance = random.Random(seed)
    changed = [replace(said, data=respelt(said.data, respell, chance)) for said in script]
    assert sum(old != new for old, new in zip(script, changed)) > len(script) * 0.9
    assert comparable(report(tshark, carrier().pcap(changed))) == comparable(plain)


def ordinary_traffic(story, number, chance):
    """Between other users, through the proxy that the emergency calls use."""
    user = Node(f"192.0.2.{200 + number % 50}", f"sip:+1415556{number:04}@example.com")
    target = chance.choice([BOB.aor, "sip:9115550100@example.com", "tel:+911125550100",
                            "sip:sosa@example.com", "urn:service:counseling"])
    kind = chance.randrange(4)
    if kind == 0:
        register = story.register(f"<{user.contact}>", user, Expires=chance.choice(["0", "60"]))
        story.reply(register, 401)
        story.reply(story.again(register), Service_Route=f"<{PROXY.aor};lr>")
    elif kind == 1:
        story.reply(story.request("MESSAGE", target, user, body=Part("text/plain", b"sos 911")))
    else:
        invite = story.invite(target, user, parts=[location()] * (kind - 2))
        status = chance.choice([200, 200, 302, 486, 503])
        final = story.answer(story.forward(invite, BOB, parts=[]), status)
        if status == 200:
            story.hang_up(final)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("carrier", [Carrier, Tcp])
def test_ordinary_calls_in_between_change_nothing(tshark, script, plain, seed, carrier):
    chance, story, places = random.Random(seed), Script(), [[] for _ in script]
    for number in range(300):
        start, place = len(story.said), chance.randrange(len(script))
        ordinary_traffic(story, number, chance)
        for said in story.said[start:]:
            place = min(place + chance.randrange(3), len(script) - 1)
            places[place].append(replace(said, microseconds=script[place].microseconds))
    mixed = [one for said, others in zip(script, places) for one in (said, *others)]
    seen = report(tshark, carrier().pcap(mixed))
    seen["summary"]["sip_messages"] -= len(story.said)
    assert comparable(seen) == comparable(plain)


# Each takes a story's packets and yields what is left of them, with a name.

def whole(packets):
    yield "whole", packets


def late_start(packets):
    return ((f"from {first + 1}", packets[first:]) for first in range(1, len(packets)))


def early_end(packets):
    return ((f"to {last}", packets[:last]) for last in range(1, len(packets)))


def one_lost(packets):
    return ((f"without {lost + 1}", packets[:lost] + packets[lost + 1:])
            for lost in range(len(packets)))


def one_direction(packets):
    def way(said):
        return said.src.address, said.dst.address
    ways = {way(said) for said, _ in packets}
    for pair in sorted(ways):
        yield f"only {pair}", [packet for packet in packets if way(packet[0]) == pair]
        yield f"without {pair}", [packet for packet in packets if way(packet[0]) != pair]


CARRIERS = {"udp": Carrier, "fragments": lambda: Fragments(1000), "tcp": lambda: Tcp(every(1000))}


def parts_of(name, carrier, edit, anthology):
    """Tells the story anew for each way of editing it. Each telling has addresses of its own."""
    original = told(name)
    count = len(list(edit(packets_of(original, CARRIERS[carrier]()))))
    for index in range(count):
        packets = packets_of(anthology.retell(original), CARRIERS[carrier](), anthology.tellings)
        label, kept = list(edit(packets))[index]
        yield f"{name} {label}", [frame for _, frame in kept]


def packets_of(script, carrier, telling=0):
    def moved(node):
        if ":" in node.address:
            return node.at(node.address.replace("::", f":{telling}::"))
        first, _, _, last = node.address.split(".")
        return node.at(f"10.{telling // 4}.{telling % 4 * 64 + int(first) - 192}.{last}")
    return [(said, frame) for said in script
            for frame in carrier.frames([replace(said, src=moved(said.src), dst=moved(said.dst))])]


# The outcome is that of the first hop in the capture, and here that hop has only a 503 to show.
SEEN_FROM_THE_FAILED_HOP = (f"fail_over only {ESRP.address, PROXY.address}", "call_failed")


def accusations(seen):
    return [finding for finding in seen["findings"] if finding["severity"] != "note"]


@pytest.mark.parametrize("carrier", CARRIERS)
@pytest.mark.parametrize("edit", [whole, late_start, early_end, one_lost, one_direction])
def test_partial_capture_accuses_nobody(tshark, edit, carrier):
    anthology, frames, labels = Anthology(), [], []
    for name in [*CLEAN_BUNDLED, *CLEAN]:
        for label, kept in parts_of(name, carrier, edit, anthology):
            # A capture that ends early shows nothing later: all tellings end at the same instant.
            shift = -kept[-1].microseconds + 2 * 10**15 if edit is early_end else 0
            labels.append(label)
            frames += [(replace(frame, microseconds=frame.microseconds + shift), label)
                       for frame in kept]
    frames.sort(key=lambda entry: entry[0].microseconds)
    seen = report(tshark, pcap(frame for frame, _ in frames))
    assert len(seen["calls"]) >= len(labels) / 2
    found = [(frames[finding["frame"] - 1][1], finding["rule"]) for finding in accusations(seen)]
    assert [one for one in found if one != SEEN_FROM_THE_FAILED_HOP] == []
