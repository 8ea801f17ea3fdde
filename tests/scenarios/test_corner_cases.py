# Stories in which two features meet, or equipment numbers and addresses things its own way.
# SPDX-License-Identifier: GPL-2.0-or-later
from dataclasses import replace

from harness.rules import fires, silent
from sipstory import ALICE, BOB, PBX, PROXY, PSAP, SOS, TRUNK
from sipstory.bodies import alternative_service, msd_ack, msd_request
from sipstory.msd import msd_part

MARKED = f"<{ALICE.contact};sos>"
INSTANCE = f'<{ALICE.contact}>;+sip.instance="<urn:uuid:1>"'
EGRUU = f"{ALICE.aor};gr=urn:uuid:1;psapcb"
FIXED_VIA = "SIP/2.0/UDP host.example.com;branch=z9hG4bK"


def later(story, seconds=40):
    story.wait(seconds)
    story.request("OPTIONS", ALICE.contact, PROXY, ALICE)


def on_loopback(node, port):
    return replace(node, address="127.0.0.1", port=port)


# Registration

@fires("callback_unprovoked")
def test_abused_egruu_of_a_device_that_counts_from_100(story):
    register = story.register(INSTANCE, Supported="egruu", CSeq="101 REGISTER")
    story.reply(register, Contact=f'{INSTANCE};expires=3600;emg-gruu="{EGRUU}"')
    return story.invite(EGRUU, PSAP)


def test_challenge_that_moves_the_contact_is_one_registration(tshark, story):
    register = story.register(MARKED)
    story.reply(register, 401)
    protected = MARKED.replace(":5060", ":5064")
    story.reply(story.again(register, Contact=protected))
    story.answer(story.call(Contact=protected))
    assert tshark.read(story).distinct("case") == ["1"]


def test_two_users_register_one_contact(tshark, story):
    contact = f"<sip:{PBX.host};sos>"
    alice, bob = ALICE.at(PBX.address), BOB.at(PBX.address)
    granted = story.reply(story.register(contact, alice))
    story.reply(story.register(contact, bob))
    invite = story.call(SOS, alice, Contact=contact)
    seen = tshark.read(story)
    assert (seen[invite].number("registration_in"), seen.findings) == (granted.frame, [])


@fires("deregistration")
def test_device_does_not_raise_its_cseq(story):
    register = story.register(MARKED)
    story.reply(register)
    story.wait(60)
    return story.again(register, CSeq="1 REGISTER", Expires="0")


@fires("second_registration")
def test_device_returns_to_an_earlier_contact(story):
    first = story.register(MARKED, Expires="60")
    story.reply(first)
    story.wait(120)
    moved = ALICE.at("192.0.2.11")
    story.reply(story.register(f"<{moved.contact};sos>", moved))
    return story.again(first)


@silent("binding_overwritten")
def test_border_controller_rewrites_the_registered_contacts(story):
    inside, outside = [], []
    for mark in ("", ";reg-type=sos"):
        inside.append(f"<{ALICE.contact}{mark}>;expires=3600")
        outside.append(f"<sip:a1@{PBX.host}{mark}>;expires=3600")
        onward = story.forward(story.register(inside[-1], ALICE, PBX), PROXY, Contact=outside[-1])
        story.relay(story.reply(onward, Contact=outside), Contact=inside)


@fires("emergency_contact_misused")
def test_emergency_contact_on_a_call_to_somebody_who_has_just_called(story):
    story.hang_up(story.answer(story.call(SOS, BOB)))
    return story.invite(BOB.aor, Contact=MARKED)


@fires("reg_type_misplaced")
def test_reg_type_in_the_response_to_an_ordinary_message(story):
    return story.reply(story.request("MESSAGE", BOB.aor), Contact=f"<{BOB.contact};reg-type=sos>")


# Recognition and outcome

def test_invite_with_a_to_tag_and_a_high_cseq(tshark, story):
    target = "sip:help@example.com"
    tagged = {"To": f"<{target}>;tag=1", "CSeq": "102 INVITE"}
    invites = [story.call(target, story.someone(), **tagged, **sign)
               for sign in ({"Priority": "emergency"}, {"Accept_Contact": '*;+sip.service="sos"'})]
    seen = tshark.read(story)
    assert [seen[invite]["kind"] for invite in invites] == ["call", "call"]


@silent("call_failed", also="invite_not_captured")
def test_capture_starts_at_a_re_invite_that_is_refused(story):
    with story.uncaptured():
        ok = story.answer(story.call())
    story.answer(story.within(ok, "INVITE"), 488)
    story.hang_up(ok)


def test_capture_starts_at_a_re_invite_so_the_duration_is_unknown(tshark, story):
    with story.uncaptured():
        ok = story.answer(story.call())
    story.answer(story.within(ok, "INVITE"))
    story.hang_up(ok)
    seen = tshark.read(story)
    assert (seen.distinct("outcome"), seen.distinct("duration")) == (["answered"], [])


@silent("call_failed")
def test_answer_is_lost_after_a_challenge_and_a_re_invite_is_refused(story):
    first = story.call()
    story.answer(first, 407)
    invite = story.again(first)
    with story.uncaptured():
        ok = story.reply(invite)
    story.ack(ok)
    story.answer(story.within(ok, "INVITE"), 488)


@fires("call_no_response")
def test_caller_gives_up_after_long_silence(story):
    invite = story.call()
    later(story)
    story.cancel(invite)
    return invite


@silent("no_retry", also="invite_not_captured")
def test_retry_shows_only_in_its_responses(story):
    story.answer(story.call(), 380, body=alternative_service())
    with story.uncaptured():
        retry = story.call()
    story.answer(retry)
    later(story)


@silent("no_retry")
def test_redirect_is_followed_under_a_new_call_id(story):
    story.answer(story.call(), 302, Contact=f"<{PSAP.contact}>")
    story.answer(story.call(PSAP.contact, ALICE, PSAP))
    later(story)


def test_call_to_a_prober_is_no_possible_callback(tshark, story):
    story.reply(story.request("OPTIONS", SOS))
    invite = story.invite(ALICE.aor, BOB)
    assert not tshark.read(story)[invite]


def test_possible_callback_that_a_380_reveals(tshark, story):
    story.answer(story.call(SOS, BOB))
    invite = story.invite(BOB.aor)
    story.answer(invite, 380, body=alternative_service())
    packet = tshark.dissect(story, "-2")[invite]
    assert (packet["kind"], packet["evidence"]) == ("call", "response")


# Hops and legs

@fires("hop_dropped_location")
def test_every_element_writes_the_same_via_host(story):
    invite = story.call(Via=FIXED_VIA + "1")
    return story.forward(invite, parts=[], Via=FIXED_VIA + "2")


def test_agent_writes_the_same_via_host_as_its_caller(tshark, story):
    invite = story.call("sip:911@example.com", ALICE, PBX, Via=FIXED_VIA + "1")
    leg = story.bridge(invite, TRUNK, "sip:11@example.net", Via=FIXED_VIA + "2")
    packet = tshark.read(story)[leg]
    assert (packet.number("leg_of"), packet.findings) == (invite.frame, ["hop_changed_number"])


@silent("hop_dropped_location", also="location_missing")
def test_two_devices_of_one_user_call_on_one_host(story):
    proxy = on_loopback(PROXY, 5060)
    story.call(SOS, on_loopback(ALICE, 5062), proxy)
    story.call(SOS, on_loopback(ALICE, 5064), proxy, parts=[])


def test_callback_keeps_its_marker_when_it_is_routed_to_the_contact(tshark, story):
    story.hang_up(story.answer(story.call(Contact=f"<{EGRUU}>")))
    onward = story.forward(story.invite(EGRUU, PSAP, To=f"<{ALICE.aor}>"), ALICE, ALICE.contact)
    assert tshark.read(story)[onward]["callback.marker"] == "psapcb"


def test_unanswered_request_for_an_msd_through_a_proxy(tshark, story):
    invite = story.call("urn:service:sos.ecall.automatic", parts=[msd_part()])
    far = story.reply(story.forward(invite), parts=[msd_ack()])
    story.relay(far)
    request = story.within(far, "INFO", by_callee=True, parts=[msd_request()])
    story.relay(story.reply(story.forward(request, ALICE)))
    story.relay(story.reply(story.forward(story.within(far, "BYE", by_callee=True), ALICE)))
    assert request.frame in tshark.read(story).where("msd_request_unanswered")


@silent("hop_dropped_location", also="no_callback_address location_missing")
def test_two_anonymous_callers_are_not_known_to_be_one(story):
    invite = story.call(SOS, ALICE.named("sip:anonymous@anonymous.invalid"), PBX)
    story.bridge(invite, parts=[])


@silent("hop_changed_number", also="no_service_urn identity_not_dialable")
def test_another_caller_dials_11_through_the_same_pbx(story):
    invite = story.call("sip:911@example.com", ALICE.named("sip:204@example.com"), PBX)
    story.bridge(invite, TRUNK, "sip:11@example.net", From="<sip:+12025550150@example.com>;tag=1")


@fires("callback_diverted")
def test_callback_is_sent_to_voicemail_without_a_word(story):
    story.hang_up(story.answer(story.call()))
    return story.forward(story.callback(ALICE.aor), TRUNK, "sip:voicemail@example.com")


@fires("location_missing")
def test_proxy_reveals_a_call_that_has_no_location(story):
    return story.forward(story.invite("sip:9911@example.com"), PSAP, SOS)


def test_both_legs_of_a_callback_are_one_callback(tshark, story):
    invite = story.call(SOS, ALICE, PBX)
    story.answer(story.bridge(invite))
    story.hang_up(story.answer(invite))
    story.bridge(story.callback(ALICE.aor, PSAP, PBX), ALICE, ALICE.contact)
    later(story)
    seen = tshark.read(story)
    assert len(seen.distinct("call_in")) == 1
    assert len(seen.where("callback_failed")) == 1


def test_response_comes_straight_back_with_other_headers(tshark, story):
    invites = [story.call(SOS, story.someone(), CSeq="20 INVITE") for _ in range(3)]
    story.reply(invites[0], Via=story.via(PROXY))
    story.reply(invites[1], Via=[story.via(PROXY), invites[1].message["Via"]])
    story.reply(invites[2], CSeq="1 INVITE")
    assert tshark.read(story).distinct("outcome") == ["answered"]
