# Habits of real phones, proxies and border controllers that are no faults.
# SPDX-License-Identifier: GPL-2.0-or-later
from dataclasses import replace

from harness.rules import fires, silent
from sipstory import ALICE, BOB, ESRP, PBX, PROXY, PSAP, SOS, TRUNK, Part
from sipstory.bodies import alternative_service, data_block, msd_ack, sdp
from sipstory.msd import msd_part
from sipstory.pidf import circle, civic, document, location, pidf_part

MARKED = f"<{ALICE.contact};sos>"
ANONYMOUS = "sip:anonymous@anonymous.invalid"


def later(story, seconds=40):
    story.wait(seconds)
    story.request("OPTIONS", ALICE.contact, PROXY, ALICE)


@silent("marker_not_echoed second_registration")
def test_ims_handset_moves_to_its_protected_port_after_the_challenge(story):
    register = story.register(MARKED)
    story.reply(register, 401)
    protected = MARKED.replace(":5060", ":5064")
    story.reply(story.again(register, Contact=protected))
    story.answer(story.call(Contact=protected))


@silent("identity_mismatch")
def test_handset_registers_its_imsi_and_calls_with_its_number(story):
    imsi = ALICE.named("sip:001010000000001@ims.example.com")
    contact = f"<{imsi.contact};sos>"
    story.reply(story.register(contact, imsi),
                P_Associated_URI=["<sip:+12025550123@ims.example.com;user=phone>"])
    story.answer(story.call(Contact=contact, From="<tel:+12025550123>;tag=1"))


@silent("identity_mismatch registration_expired")
def test_address_of_a_handset_is_given_to_another(story):
    contact = f"<sip:{ALICE.host}:5060;sos>"
    story.reply(story.register(contact, Expires="60"))
    story.wait(600)
    successor = BOB.at(ALICE.address)
    story.reply(story.register(contact, successor))
    story.answer(story.call(SOS, successor, Contact=contact))


@silent("emergency_contact_misused")
def test_keep_alive_to_the_emergency_contact(story):
    story.answer(story.call(Contact=MARKED))
    story.reply(story.request("OPTIONS", MARKED.strip("<>"), PROXY, ALICE), Contact=MARKED)


@silent("third_party_register second_registration")
def test_pbx_registers_for_its_phone(story):
    for contact in (MARKED, f"<{ALICE.contact}>"):
        story.reply(story.register(contact, PBX, To=f"<{ALICE.aor}>"))


def test_emergency_call_after_an_ordinary_one_under_the_same_call_id(tshark, story):
    invite = story.invite("sip:help@example.com")
    story.answer(invite, 302, Contact=f"<{SOS}>")
    again = story.call(SOS, Call_ID=invite.message["Call-ID"], From=invite.message["From"],
                       To=invite.message["To"])
    story.answer(again)
    seen = tshark.read(story)
    assert (seen[again]["evidence"], seen[again]["location.shape"]) == ("urn", "circle")
    assert seen.distinct("outcome") == ["answered"]


def test_overlap_dialling_reaches_the_number(tshark, story):
    first = story.invite("sip:11@example.com")
    story.answer(first, 484)
    whole = story.call("sip:112@example.com", Call_ID=first.message["Call-ID"],
                       From=first.message["From"])
    story.answer(whole)
    seen = tshark.read(story)
    assert (seen[whole]["number"], seen.distinct("outcome")) == ("112", ["answered"])
    assert seen.where("call_failed") == []


def test_strict_router_leaves_the_urn_in_to(tshark, story):
    invite = story.call(PROXY.aor, To=f"<{SOS}.fire>", Route=f"<{SOS}.fire>")
    assert tshark.read(story)[invite]["service"] == "sos.fire"


def test_two_anonymous_callers_are_no_retries_of_each_other(tshark, story):
    story.answer(story.call(SOS, story.someone().named(ANONYMOUS)), 503)
    story.call(SOS, story.someone().named(ANONYMOUS))
    seen = tshark.read(story)
    assert (seen.column("retry_of"), seen.distinct("case")) == ({}, ["1", "2"])


@silent("no_retry", also="no_callback_address call_failed")
def test_handset_without_a_sim_tries_again(story):
    contact = f'<sip:{ALICE.host}:5060>;+sip.instance="<urn:gsma:imei:00000000-555010-0>"'
    story.answer(story.call(SOS, ALICE.named(ANONYMOUS), Contact=contact), 503)
    story.answer(story.call(SOS, ALICE.named(ANONYMOUS), Contact=contact))
    later(story)


def test_two_callers_behind_one_gateway_stay_apart(tshark, story):
    shared = {"Contact": f"<sip:gateway@{PBX.host}>"}
    story.answer(story.call(SOS, PBX.named(ALICE.aor), **shared), 503)
    story.call(SOS, PBX.named(BOB.aor), **shared)
    seen = tshark.read(story)
    assert (seen.column("retry_of"), seen.distinct("case")) == ({}, ["1", "2"])


def test_simultaneous_calls_through_one_agent_find_their_own_legs(tshark, story):
    first = story.call(parts=[location(circle("1 1"))])
    second = story.call(SOS, BOB, parts=[location(circle("2 2"))])
    legs = story.bridge(first), story.bridge(second)
    seen = tshark.read(story)
    assert [seen[leg]["leg_of"] for leg in legs] == ["1", "2"]
    assert seen.findings == []


@silent("hop_changed_number", also="no_service_urn")
def test_pbx_notifies_the_front_desk_of_a_911_call(story):
    invite = story.call("sip:911@pbx.example.com", ALICE, PBX)
    story.bridge(invite, TRUNK, "sip:911@trunk.example.net")
    story.invite("sip:200@pbx.example.com", PBX.named(ALICE.aor), BOB)
    story.invite("sip:+12025550911@trunk.example.net", PBX.named(BOB.aor), TRUNK)


@silent("hop_dropped_location hop_changed_location")
def test_two_elements_on_one_address(story):
    second = replace(PROXY, port=5080)
    invite = story.forward(story.call(), second)
    located = story.forward(invite, PSAP, parts=[location(), location(circle("5 5"), cid="b@c")])
    story.answer(located)


@silent("hop_dropped_location call_failed")
def test_call_spirals_through_the_same_proxy(story):
    story.answer(story.forward(story.forward(story.forward(story.call(), ESRP), PROXY), PSAP))


@silent("call_failed call_no_response no_retry")
def test_border_controller_hides_the_vias_and_fails_over(story):
    invite = story.call()
    story.reply(invite, 100)
    refused = story.forward(invite, ESRP, Via=story.via(PROXY))
    story.ack(story.reply(refused, 503))
    story.ack(story.reply(story.forward(invite, PSAP, Via=story.via(PROXY))))
    story.answer(invite)
    later(story)


@fires("hop_dropped_location")
def test_border_controller_hides_the_vias_and_drops_the_location(story):
    return story.forward(story.call(), PSAP, parts=[], Via=story.via(PROXY))


@silent("hop_dropped_location hop_changed_location")
def test_vias_joined_on_one_line(story):
    invite = story.call()
    joined = f"{story.via(PROXY)} , {invite.message['Via']};received=203.0.113.77;rport=4000"
    onward = story.forward(invite, ESRP, Via=joined)
    story.reply(story.forward(onward, PSAP))


@silent("no_retry", also="call_failed")
def test_caller_tries_its_second_proxy_under_the_same_call_id(story):
    invite = story.call()
    story.answer(invite, 503)
    story.answer(story.send(invite.message.edit({"Via": story.via(ALICE)}), ALICE, TRUNK))
    later(story)


@silent("call_failed no_retry")
def test_challenge_is_followed_up_under_a_new_call_id(story):
    story.answer(story.call(), 407)
    story.answer(story.call())
    later(story)


@silent("call_failed no_retry")
def test_caller_gives_up_with_a_bye_while_it_rings(story):
    invite = story.call()
    story.hang_up(story.reply(invite, 180))
    story.answer(invite, 487)
    later(story)


@silent("call_no_response no_retry")
def test_answer_comes_from_another_address(story):
    invite = story.call()
    story.answer(replace(invite, dst=TRUNK))
    later(story)


@silent("call_on_hold")
def test_caller_answers_an_offerless_re_invite_while_held(story):
    ok = story.answer(story.call())
    story.answer(story.within(ok, "INVITE", by_callee=True,
                              body=sdp(PROXY, 30000, direction="inactive")),
                 body=sdp(ALICE, 30000, direction="inactive"))
    with story.uncaptured():
        draft = story.within(ok, "INVITE")
    asked = story.send(draft.message.carrying(None))
    held = story.reply(asked, body=sdp(PROXY, 30000, direction="inactive"))
    story.within(held, "ACK", body=sdp(ALICE, 30000, direction="inactive"),
                 CSeq=asked.message["CSeq"].replace("INVITE", "ACK"))


@silent("call_on_hold", also="invite_not_captured")
def test_capture_starts_when_the_psap_holds(story):
    with story.uncaptured():
        ok = story.answer(story.call())
    story.within(ok, "INVITE", by_callee=True, body=sdp(PROXY, 30000, direction="sendonly"))


@silent("body_damaged")
def test_bytes_after_the_content_length_of_a_datagram(story):
    for padding in (b"\r\n", b"\0"):
        caller = story.someone()
        story.raw(bytes(story.compose("INVITE", SOS, caller, parts=[location()])) + padding, caller)


@silent("body_damaged pidf_malformed")
def test_gateway_adds_isup_and_an_empty_part(story):
    story.call(parts=[Part("application/ISUP;version=itu-t92+", b"\x01\x00\x60\r\n\x00\x0a"),
                      Part("text/plain", b""), location()])


def test_sloppy_content_ids_still_give_the_location(tshark, story):
    for header in ("location@example.com", " <location@example.com> ", "<LOCATION@example.com>",
                   "<cid:location@example.com>"):
        part = replace(location(cid=None), headers=(("Content-Id", header),))
        story.call(SOS, story.someone(), parts=[part], Geolocation="<cid:location@example.com>")
    assert tshark.read(story).column("location.shape") == dict.fromkeys(range(1, 5), "circle")


def test_sloppy_documents_still_give_the_location(tshark, story):
    for part in (pidf_part("\r\n" + document()), pidf_part(document() + "\0"),
                 replace(location(), content_type="application/xml"),
                 location(f"<gml:location>{circle()}</gml:location>"),
                 pidf_part(document().replace("<status>", "").replace("</status>", ""))):
        story.call(SOS, story.someone(), parts=[part])
    assert tshark.read(story).column("location.lat") == dict.fromkeys(range(1, 6), "38.8895")


def test_bad_shape_does_not_hide_a_good_address(tshark, story):
    story.call(parts=[location(circle("0 0") + civic(country="US", A3="Dover"))])
    packet = tshark.read(story)[1]
    assert (packet["location.civic.a3"], packet["location.source"]) == ("Dover", "value")
    assert packet.findings == ["location_invalid"]


@silent("provider_info_missing")
def test_provider_info_inside_the_location(story):
    provider = data_block("ProviderInfo").data.decode().partition("?>")[2]
    provided = document().replace("</gp:geopriv>", (
        '<gp:provided-by><EmergencyCallDataValue xmlns="urn:ietf:params:xml:ns:EmergencyCallData">'
        f"{provider}</EmergencyCallDataValue></gp:provided-by></gp:geopriv>"))
    story.call(parts=[pidf_part(provided), data_block("DeviceInfo")])


@silent("msd_not_acknowledged")
def test_ecall_that_never_reaches_a_psap(story):
    invite = story.call(f"{SOS}.ecall.automatic", parts=[msd_part()])
    story.answer(invite, 380, body=alternative_service())
    retry = story.call(f"{SOS}.ecall.automatic", parts=[msd_part()])
    story.resend(story.answer(retry, parts=[msd_ack()]))


@silent("callback_failed no_callback_address identity_not_dialable location_missing")
def test_psap_calls_back_anonymously_or_as_911(story):
    story.hang_up(story.answer(story.call()))
    for psap in (PSAP.named(ANONYMOUS), PSAP.named("sip:911@example.org"), PSAP.named(SOS)):
        story.hang_up(story.answer(story.callback(ALICE.aor, psap)), by_callee=True)


def test_callback_to_the_contact_that_a_border_controller_made(tshark, story):
    mapped = "sip:x7f3@198.51.100.1:5060"
    story.hang_up(story.answer(story.forward(story.call(), PSAP, Contact=f"<{mapped}>")))
    callback = story.callback(mapped)
    assert tshark.read(story)[callback]["call_in"] == "1"


def test_callback_to_the_identity_that_the_network_asserted(tshark, story):
    invite = story.call(SOS, ALICE.named(ANONYMOUS))
    story.hang_up(story.answer(story.forward(invite, P_Asserted_Identity="<tel:+12025550123>")))
    callback = story.callback("sip:2025550123@gw.example.net")
    assert tshark.read(story)[callback]["call_in"] == "1"


def test_second_emergency_call_is_no_callback_of_the_first(tshark, story):
    story.hang_up(story.answer(story.call("tel:911", From="<sip:911@example.com>;tag=1")))
    second = story.call("sip:911@example.com", BOB)
    assert tshark.read(story)[second]["kind"] == "call"


def test_ordinary_call_to_a_user_with_a_gruu_or_odd_parameters(tshark, story):
    story.reply(story.register(f"<{ALICE.contact}>", Supported="gruu, outbound"),
                Contact=f'<{ALICE.contact}>;pub-gruu="{ALICE.aor};gr=a";temp-gruu="sip:t@x;gr"',
                Service_Route=f"<{PROXY.aor};lr>")
    story.answer(story.invite(f"{ALICE.aor};gr=a", BOB, Resource_Priority="wps.0"), 503)
    story.request("SUBSCRIBE", ALICE.aor, Event="reg")
    story.request("REFER", BOB.aor, Refer_To="<sip:911@example.com>")
    later(story)
    assert tshark.read(story).frames == []
