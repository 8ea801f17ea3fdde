# Callbacks, marked and unmarked: which call they belong to and how they fare.
# SPDX-License-Identifier: GPL-2.0-or-later
import pytest

from harness.rules import fires, silent
from sipstory import ALICE, BOB, PBX, PROXY, PSAP, SOS, TRUNK
from sipstory.bodies import multipart, sdp
from sipstory.pidf import civic, location

ANONYMOUS = "sip:anonymous@anonymous.invalid"


def finished_call(story, src=ALICE, **headers):
    invite = story.call(SOS, src, **headers)
    story.reply(story.within(story.answer(invite), "BYE"))
    return invite


def text_call(story):
    body = multipart(sdp(ALICE, 30000, "audio", "text"), location())
    invite = story.call(body=body)
    story.hang_up(story.answer(invite, body=sdp(PROXY, 30000, "audio", "text")))


def test_what_ties_a_callback_to_its_call(tshark, story):
    expected = {
        ALICE.contact: "contact",
        "sip:alice@example.com": "identity",
        "sip:alice@EXAMPLE.COM;x=1": "identity",
        "tel:+1-202-555-0150": "identity",
        "sip:2025550150@gw.example.net;user=phone": "identity",
        "sip:+12025550151@gw.example.net": "identity",
        "tel:+12025550152": "elin",
        "sip:Alice@example.com": None,
        "sip:alice@example.net": None,
        "tel:+12025550153": None,
        "tel:0150": None,
        "tel:+13035550150": None,
    }
    invite = finished_call(story, From="<sip:alice@example.com>;tag=1",
                           P_Asserted_Identity="<tel:+12025550150>",
                           P_Preferred_Identity="<tel:+12025550151>",
                           parts=[location(civic(country="US", A3="Dover", NAM="2025550152"))])
    callbacks = {uri: story.callback(uri) for uri in expected}
    seen = tshark.read(story)
    assert {uri: seen[sent]["callback.match"] for uri, sent in callbacks.items()} == expected
    matched = [callbacks[uri].frame for uri, match in expected.items() if match]
    assert seen.column("call_in") == dict.fromkeys(matched, str(invite.frame))
    assert seen[invite].all("callback_in") == [str(frame) for frame in matched]


def test_national_form_with_a_trunk_prefix_matches(tshark, story):
    finished_call(story, ALICE.named("sip:+44305550123@example.com"))
    callback = story.callback("tel:0305550123;phone-context=+44")
    assert tshark.read(story)[callback]["call_in"] == "1"


def test_markers_are_named(tshark, story):
    finished_call(story)
    callbacks = [story.callback(Priority="PSAP-Callback"),
                 story.callback(f"{ALICE.contact};psapcb", Priority=None),
                 story.callback(f"{ALICE.contact};psapcb"), story.callback(Priority=None)]
    seen = tshark.read(story)
    assert [(seen[sent]["kind"], sorted(seen[sent].all("callback.marker")))
            for sent in callbacks] == [
        ("callback", ["priority"]), ("callback", ["psapcb"]), ("callback", ["priority", "psapcb"]),
        ("possible-callback", ["none"])]
    assert [seen[sent]["call"] for sent in callbacks] == ["2", "3", "4", "5"]
    assert seen.distinct("case") == ["1"]


def test_callback_marker_outranks_priority_and_call_info(tshark, story):
    callback = story.callback(Resource_Priority="esnet.0", Call_Info="<urn:emergency:uid:callid:"
                              "a56e556d871f:bcf.example.org>;purpose=emergency-CallId")
    assert tshark.read(story)[callback]["kind"] == "callback"


def test_delay_runs_from_the_end_of_the_call_or_its_start(tshark, story):
    ok = story.answer(story.call())
    story.wait(100)
    story.within(ok, "BYE")
    story.wait(20)
    after_the_end = story.callback()
    story.call(SOS, BOB)
    story.wait(7.5)
    after_the_start = story.callback(BOB.aor)
    seen = tshark.read(story)
    assert seen[after_the_end].number("callback.delay") == 20
    assert seen[after_the_start].number("callback.delay") == 7.5


def test_latest_of_equal_calls_wins_and_a_better_match_beats_it(tshark, story):
    tablet = ALICE.at("192.0.2.11")
    first, latest = finished_call(story), finished_call(story, tablet)
    by_identity, by_contact = story.callback(ALICE.aor), story.callback(ALICE.contact)
    assert tshark.read(story).column("call_in") == {
        by_identity.frame: str(latest.frame), by_contact.frame: str(first.frame)}


def test_anonymous_identity_matches_nothing(tshark, story):
    finished_call(story, From=f"<{ANONYMOUS}>;tag=1")
    marked, unmarked = story.callback(ANONYMOUS), story.invite(ANONYMOUS, BOB)
    seen = tshark.read(story)
    assert "call_in" not in seen[marked]
    assert not seen[unmarked]


def test_callback_on_two_hops_and_retransmitted_is_counted_once(tshark, story):
    invite = finished_call(story)
    callback = story.callback(ALICE.aor)
    copies = [callback, story.resend(callback), story.forward(callback, ALICE, ALICE.contact)]
    seen = tshark.read(story)
    assert seen[invite].all("callback_in") == [str(callback.frame)]
    assert [(seen[sent]["call"], seen[sent]["call_in"]) for sent in copies] == [("2", "1")] * 3


def test_unmarked_callback_to_a_pool_number(tshark, story):
    pool = PBX.named("sip:+12025550150@example.com")
    invite = story.invite("sip:911@trunk.example.com", pool, TRUNK)
    story.hang_up(story.answer(invite))
    story.wait(180)
    callback = story.invite("sip:+12025550150@pbx.example.com", TRUNK, PBX)
    story.answer(callback)
    seen = tshark.read(story)
    assert [packet["kind"] for packet in seen][5:] == ["possible-callback"] * 3
    assert (seen[callback]["call_in"], seen[callback]["outcome"]) == ("1", "answered")


def test_unmarked_callback_from_the_emergency_number_stays_a_callback(tshark, story):
    finished_call(story)
    story.hang_up(story.answer(story.invite(ALICE.aor, PSAP.named("sip:911@example.org"))), True)
    assert [packet["kind"] for packet in tshark.read(story)][5:] == ["possible-callback"] * 5


@pytest.mark.parametrize("preferences, seconds, kind", [
    ({}, 299, "possible-callback"), ({}, 301, None),
    ({"unmarked_window": 3600}, 3000, "possible-callback"), ({"unmarked_window": 0}, 0, None)])
def test_unmarked_window(tshark, story, preferences, seconds, kind):
    ok = story.answer(story.call())
    story.wait(1000)
    story.within(ok, "BYE")
    story.wait(seconds)
    incoming = story.invite(ALICE.aor, BOB)
    assert tshark.read(story, **preferences)[incoming]["kind"] == kind


def test_other_traffic_of_the_caller_is_no_callback(tshark, story):
    earlier = story.answer(story.invite(BOB.aor))
    invite = finished_call(story)
    story.answer(story.within(earlier, "INVITE", by_callee=True))
    story.invite(BOB.aor)
    story.request("OPTIONS", ALICE.contact, PROXY, ALICE)
    story.request("MESSAGE", ALICE.aor, BOB)
    assert tshark.read(story).frames == list(range(invite.frame, invite.frame + 5))


def test_trunks_shared_contact_does_not_make_every_call_a_callback(tshark, story):
    finished_call(story, PBX.named(ALICE.aor), Contact=f"<sip:{PBX.host}:5060>")
    colleague = story.invite(f"sip:+12025550188@{PBX.host}:5060", TRUNK, PBX)
    assert not tshark.read(story)[colleague]


@fires("callback_unmatched")
def test_marked_callback_to_somebody_else(story):
    finished_call(story)
    return story.callback(BOB.aor)


@silent("callback_unmatched callback_late priority_misspelt callback_marker_misplaced")
def test_marked_callback_just_in_time(story):
    finished_call(story)
    story.wait(1799)
    ok = story.answer(story.callback())
    story.within(ok, "BYE", Priority="psap-callback")


@fires("callback_late")
def test_marked_callback_after_the_window(story):
    finished_call(story)
    story.wait(1801)
    return story.callback()


@fires("callback_late", callback_window=60)
def test_callback_window_preference(story):
    finished_call(story)
    story.wait(61)
    return story.callback()


@silent("callback_late")
def test_window_starts_when_a_long_call_ends(story):
    ok = story.answer(story.call())
    story.wait(4000)
    story.hang_up(ok)
    story.callback()


@fires("callback_marker_misplaced")
def test_callback_marker_on_other_requests(story):
    return [story.request("MESSAGE", ALICE.aor, PSAP, Priority="psap-callback"),
            story.request("OPTIONS", f"{ALICE.aor};psapcb", PSAP)]


@fires("priority_misspelt")
def test_priority_nearly_right(story):
    return [story.callback(Priority=value)
            for value in ("psap-callbackk", "psap_callback", "psapcallback", "psap-calback")]


def test_misspelt_priority_does_not_mark(tshark, story):
    finished_call(story)
    callback = story.callback(Priority="psap-callbackk")
    assert tshark.read(story)[callback]["kind"] == "possible-callback"


@silent("priority_misspelt")
def test_other_priorities(story):
    for value in ("urgent", "normal", "callback", ""):
        story.invite(BOB.aor, Priority=value)


@fires("callback_failed")
def test_marked_callback_is_refused(story):
    finished_call(story)
    return [story.answer(story.callback(), status) for status in (433, 486, 603)]


@silent("callback_failed")
def test_psap_cancels_its_callback(story):
    finished_call(story)
    callback = story.callback()
    story.reply(story.cancel(callback))
    story.answer(callback, 487)


@silent("callback_failed")
def test_callback_is_challenged_and_then_answered(story):
    finished_call(story)
    callback = story.callback()
    story.answer(callback, 407)
    story.answer(story.again(callback))


@silent("callback_failed callback_diverted")
def test_one_fork_of_the_callback_is_busy(story):
    finished_call(story)
    callback = story.callback(ALICE.aor)
    tablet = ALICE.at("192.0.2.11")
    forks = [story.forward(callback, device, device.contact) for device in (tablet, ALICE)]
    story.ack(story.reply(forks[0], 486))
    story.answer(forks[1])


@silent("callback_failed callback_diverted callback_media_differs")
def test_unmarked_call_is_not_measured(story):
    text_call(story)
    story.answer(story.invite(ALICE.aor, BOB), 486)
    story.answer(story.invite(ALICE.aor, BOB), 302, Contact="<sip:voicemail@example.com>")


@fires("callback_diverted")
def test_callback_is_redirected(story):
    finished_call(story)
    return story.answer(story.callback(), 302, Contact=f"<{BOB.aor}>")


@fires("callback_diverted")
def test_callback_is_forwarded(story):
    finished_call(story)
    history = f"<{ALICE.aor}>;index=1, <{BOB.aor};cause=302>;index=1.1;mp=1"
    return [story.reply(story.callback(), 181),
            story.forward(story.callback(), BOB, BOB.aor, Diversion=f"<{ALICE.aor}>;reason=away"),
            story.forward(story.callback(), BOB, BOB.aor, History_Info=history)]


@fires("callback_diverted")
def test_voicemail_answers_the_callback(story):
    finished_call(story)
    return story.answer(story.callback(), Contact='<sip:vm@example.com>;actor="msg-taker";automata')


@silent("callback_diverted")
def test_history_info_of_plain_routing(story):
    finished_call(story)
    history = f"<{ALICE.aor}>;index=1, <{ALICE.contact}>;index=1.1;rc=1"
    story.answer(story.forward(story.callback(ALICE.aor), ALICE, ALICE.contact,
                               History_Info=history))


@fires("callback_media_differs")
def test_voice_callback_to_a_text_call(story):
    text_call(story)
    return story.callback()


@silent("callback_media_differs")
def test_callback_offers_the_media_or_makes_no_offer(story):
    text_call(story)
    story.callback(body=sdp(PSAP, 30100, "text", "video", "audio"))
    story.send(story.compose("INVITE", ALICE.aor, PSAP, Priority="psap-callback").carrying(None),
               PSAP)
