# Decorators that turn a story into a test of one rule.
# SPDX-License-Identifier: GPL-2.0-or-later
"""
    @fires("temp_gruu")             the story returns the message or messages with the finding
    @silent("temp_gruu")            the story comes close, and gets no finding

Any other finding fails the test, unless `also` names it. Further keywords are preferences.
"""
from __future__ import annotations

from typing import Any, Callable

from sipstory import Story

from .dissection import Dissection
from .wireshark import Wireshark

ERRORS = """
    marker_not_echoed urn_malformed emg_gruu_invalid location_cid_dangling pidf_malformed
    pidf_no_location location_invalid body_damaged msd_malformed call_failed call_no_response
    callback_failed hop_dropped_location hop_changed_number
""".split()
NOTES = """
    reg_type_in_call second_registration binding_overwritten service_route pub_gruu_unmarked
    identity_mismatch no_service_urn service_unknown sos_user_to_mismatch invite_not_captured
    truncated emg_gruu_unrequested emg_gruu_missing callback_unmatched callback_late
    callback_marker_misplaced location_missing location_routing_off fragmented
    alt_service_untrusted msd_missing provider_info_missing ng911_id_malformed no_retry
    no_callback_address identity_not_dialable callback_media_differs
""".split()

Tale = Callable[[Story], Any]
Test = Callable[[Wireshark, Story], None]

FIRING: set[str] = set()
SILENT: set[str] = set()


def severity(rule: str) -> str:
    return "error" if rule in ERRORS else "note" if rule in NOTES else "warning"


def findings_but(seen: Dissection, also: str) -> list[tuple[int, str]]:
    return [(frame, rule) for frame, rule in seen.findings if rule not in also.split()]


def fires(rule: str, also: str = "", **preferences: object) -> Callable[[Tale], Test]:
    FIRING.add(rule)

    def decorate(tale: Tale) -> Test:
        def test(tshark: Wireshark, story: Story) -> None:
            told = tale(story)
            frames = [int(sent) for sent in (told if isinstance(told, list) else [told])]
            seen = tshark.read(story, **preferences)
            assert frames and findings_but(seen, also) == [(frame, rule) for frame in frames]
            for packet in (seen[frame] for frame in frames):
                severities = dict(zip(packet.all("finding"), packet.all("severity"), strict=True))
                assert severities[rule] == severity(rule)
                assert packet.message(rule)
        return test
    return decorate


def silent(rules: str, also: str = "", **preferences: object) -> Callable[[Tale], Test]:
    assert not set(rules.split()) & set(also.split())
    SILENT.update(rules.split())

    def decorate(tale: Tale) -> Test:
        def test(tshark: Wireshark, story: Story) -> None:
            tale(story)
            assert story.frames
            assert findings_but(tshark.read(story, **preferences), also) == []
        return test
    return decorate
