# How the call went, as the caller saw it, and what the caller did next.
# SPDX-License-Identifier: GPL-2.0-or-later
from dataclasses import replace

from harness.rules import fires, silent
from sipstory import ALICE, BOB, ESRP, PROXY, PSAP, SOS, TRUNK
from sipstory.bodies import alternative_service, sdp


def time_passes(story, seconds, src=PROXY, dst=ALICE):
    """The capture runs on, and shows the direction from `src` to `dst`."""
    story.wait(seconds)
    story.request("OPTIONS", dst.contact, src, dst)


def offer(direction="sendrecv", *media, node=ALICE):
    return sdp(node, 30000, *media, direction=direction)


def test_outcomes(tshark, story):
    invites = {name: story.call(SOS, story.someone()) for name in (
        "answered", "cancelled", "rejected", "redirected", "no-response", "pending")}
    story.answer(invites["answered"])
    story.reply(story.cancel(invites["cancelled"]))
    story.answer(invites["cancelled"], 487)
    story.answer(invites["rejected"], 503)
    story.answer(invites["redirected"], 302, Contact=f"<{PSAP.aor}>")
    story.reply(invites["pending"], 180)
    time_passes(story, 40, PROXY, invites["no-response"].src)
    assert tshark.read(story).column("outcome") == {
        invite.frame: name for name, invite in invites.items()}


def test_setup_time_and_duration(tshark, story):
    invite = story.call()
    story.wait(0.5)
    story.resend(invite)
    story.wait(2)
    ok = story.reply(invite)
    story.wait(1)
    story.resend(ok)
    story.wait(60)
    story.hang_up(ok, by_callee=True)
    unfinished = story.call(SOS, BOB)
    story.answer(unfinished)
    seen = tshark.read(story)
    assert (seen[invite].number("setup_time"), seen[invite].number("duration")) == (2.5, 61)
    assert "duration" not in seen[unfinished]


def test_retransmission_shows_the_same_fields(tshark, story):
    invite = story.call("tel:911", parts=[])
    copy = story.resend(invite)
    seen = tshark.read(story)
    for name in ("kind", "call", "case", "evidence", "service", "number", "hop", "finding"):
        assert seen[copy].all(name) == seen[invite].all(name) != []


def test_answer_that_crosses_the_cancel_is_an_answer(tshark, story):
    invite = story.call()
    story.reply(story.cancel(invite))
    story.hang_up(story.answer(invite))
    assert tshark.read(story)[invite]["outcome"] == "answered"


def test_200_to_the_cancel_is_no_answer(tshark, story):
    invite = story.call()
    story.reply(invite, 180)
    story.reply(story.cancel(invite))
    assert tshark.read(story)[invite]["outcome"] == "cancelled"


def test_challenge_and_fail_over_end_in_an_answer(tshark, story):
    invite = story.call()
    story.answer(invite, 407)
    again = story.again(invite)
    story.ack(story.reply(story.forward(again, ESRP), 503))
    story.answer(story.forward(again, PSAP))
    time_passes(story, 40)
    seen = tshark.read(story)
    assert (seen[invite]["outcome"], seen[again]["hop"]) == ("answered", "1")
    assert seen.findings == []
    assert seen.column("retry_of") == {}


def test_retries_join_the_case(tshark, story):
    first = story.call()
    story.answer(first, 503)
    stranger = story.call(SOS, BOB)
    second = story.call(SOS, ALICE, TRUNK)
    story.answer(second, 480)
    third = story.call(SOS, ALICE, TRUNK)
    story.hang_up(story.answer(third))
    later = story.call()
    seen = tshark.read(story)
    assert seen.column("retry_of") == {second.frame: "1", third.frame: str(second.frame)}
    assert seen.column("retry_in") == {1: str(second.frame), second.frame: str(third.frame)}
    assert [seen[sent]["case"] for sent in (first, stranger, second, third)] == ["1", "2", "1", "1"]
    assert seen[later]["call"] == "5"


@fires("call_failed")
def test_final_failures(story):
    return [story.answer(story.call(SOS, story.someone()), status)
            for status in (400, 404, 408, 486, 487, 500, 513, 603)]


@fires("call_failed")
def test_failure_stands_where_the_caller_gets_it(story):
    return story.answer(story.forward(story.forward(story.call(), ESRP)), 503)


@fires("call_failed", also="no_retry")
def test_challenge_that_is_not_followed_up(story):
    challenge = story.answer(story.call(), 407)
    time_passes(story, 40)
    return challenge


def test_no_route_for_911_names_who_refused(tshark, story):
    refusal = story.answer(story.call("sip:911@proxy.example.com"), 404)
    packet = tshark.read(story)[refusal]
    assert packet["kind"] == "call"
    assert "404" in packet.message("call_failed") and PROXY.address in packet.message("call_failed")


@silent("call_failed no_retry")
def test_negotiations_that_are_followed_up(story):
    for status in (401, 407, 420, 421, 422, 494):
        invite = story.call(SOS, story.someone())
        story.answer(invite, status)
        story.answer(story.again(invite))
    time_passes(story, 40)


@silent("call_failed")
def test_capture_ends_right_after_a_challenge(story):
    story.answer(story.call(), 407)


@silent("call_failed no_retry")
def test_caller_cancels(story):
    invite = story.call()
    onward = story.forward(invite)
    story.reply(story.cancel(invite))
    story.reply(story.cancel(onward))
    story.answer(onward, 487)
    time_passes(story, 40)


@silent("call_failed")
def test_refusals_allowed_for_a_test_call(story):
    for status in (404, 486, 488):
        story.answer(story.call("urn:service:test.sos", story.someone()), status)


@silent("call_failed no_retry")
def test_forks_seen_only_behind_the_proxy(story):
    with story.uncaptured():
        invite = story.call()
    busy, free, slow = (story.forward(invite, dst) for dst in (ESRP, PSAP, TRUNK))
    story.ack(story.reply(busy, 486))
    story.reply(free)
    story.reply(story.cancel(slow))
    story.ack(story.reply(slow, 487))
    time_passes(story, 40)


@silent("call_failed no_retry")
def test_requests_inside_the_call_fail(story):
    ok = story.answer(story.call())
    story.answer(story.within(ok, "INVITE"), 491)
    story.answer(story.within(ok, "INVITE", by_callee=True), 488)
    story.reply(story.within(ok, "BYE"), 481)
    time_passes(story, 40)


@silent("call_failed", also="invite_not_captured")
def test_capture_starts_at_a_failing_bye(story):
    with story.uncaptured():
        bye = story.within(story.answer(story.call()), "BYE")
    story.reply(bye, 481)


@fires("call_no_response", also="no_retry")
def test_nothing_answers_for_32_seconds(story):
    invite = story.call()
    time_passes(story, 33)
    return invite


@silent("call_no_response")
def test_capture_is_too_short_to_tell(story):
    story.call()
    time_passes(story, 31)


@silent("call_no_response no_retry")
def test_capture_shows_one_direction(story):
    story.call()
    time_passes(story, 40, ALICE, PROXY)
    time_passes(story, 1, PROXY, BOB)


@silent("call_no_response no_retry")
def test_call_rings_for_long(story):
    story.reply(story.call(), 100)
    time_passes(story, 100)


@silent("call_no_response no_retry")
def test_responses_were_lost_but_the_ack_shows_an_answer(story):
    invite = story.call()
    with story.uncaptured():
        ok = story.reply(invite)
    story.ack(ok)
    time_passes(story, 40)


@silent("call_no_response")
def test_proxy_fails_over_from_a_silent_next_hop(story):
    invite = story.call()
    story.reply(invite, 100)
    story.forward(invite, ESRP)
    time_passes(story, 33, ESRP, PROXY)
    story.answer(story.forward(invite, PSAP))


@fires("no_retry", also="call_failed")
def test_no_new_attempt_after_a_redirect_or_failure(story):
    finals = [story.answer(story.call(SOS, story.someone()), 380, body=alternative_service()),
              story.answer(story.call(SOS, story.someone()), 302),
              story.answer(story.call(SOS, story.someone()), 503)]
    time_passes(story, 33)
    return finals


@silent("no_retry", also="call_failed")
def test_new_attempt_follows(story):
    story.answer(story.call(), 503)
    story.wait(20)
    story.answer(story.call(SOS, ALICE, TRUNK))
    time_passes(story, 40)


@silent("no_retry")
def test_redirect_is_followed_under_the_same_call_id(story):
    invite = story.call()
    story.answer(invite, 302, Contact=f"<{PSAP.aor}>")
    story.answer(story.again(replace(invite, dst=PSAP)))
    time_passes(story, 40)


@silent("no_retry", also="call_failed")
def test_capture_ends_before_a_new_attempt_is_due(story):
    story.answer(story.call(), 503)
    time_passes(story, 30)


@fires("sips_no_fallback", also="call_failed")
def test_416_to_sips_and_no_new_attempt(story):
    refusal = story.answer(story.call("sips:sos@example.com"), 416)
    time_passes(story, 33)
    return refusal


@silent("sips_no_fallback no_retry", also="call_failed")
def test_caller_falls_back_to_sip(story):
    story.answer(story.call("sips:sos@example.com"), 416)
    story.answer(story.call("sip:sos@example.com"))
    time_passes(story, 33)


@fires("call_on_hold")
def test_caller_holds(story):
    session_level = replace(offer(), data=offer().data.replace(b"a=sendrecv\r\n", b"").replace(
        b"t=0 0\r\n", b"t=0 0\r\na=sendonly\r\n"))
    holds = [("INVITE", offer("sendonly")), ("UPDATE", offer("inactive")),
             ("INVITE", offer(node=ALICE.at("0.0.0.0"))), ("INVITE", session_level)]
    return [story.within(story.answer(story.call(SOS, story.someone())), method, body=body)
            for method, body in holds]


@silent("call_on_hold")
def test_psap_holds(story):
    ok = story.answer(story.call())
    for theirs, ours in (("sendonly", "recvonly"), ("inactive", "inactive")):
        story.answer(story.within(ok, "INVITE", by_callee=True, body=offer(theirs, node=PROXY)),
                     body=offer(ours))


@silent("call_on_hold")
def test_offers_that_leave_the_audio_flowing(story):
    ok = story.answer(story.call())
    camera = replace(offer(), data=offer().data + b"m=video 30002 RTP/AVP 96\r\na=sendonly\r\n")
    for body in (offer(), offer("recvonly"), camera):
        story.answer(story.within(ok, "INVITE", body=body))


@silent("call_on_hold", also="location_missing")
def test_inactive_first_offer_while_the_bearer_is_set_up(story):
    invite = story.call(parts=[], body=offer("inactive"))
    story.within(story.reply(invite, 183), "UPDATE", body=offer("inactive"))
