/* What goes on inside a call: its media, hold, and the exchange of eCall data.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "track/session.h"

#include "sip/escape.h"
#include "track/outcome.h"

static bool
is_from_caller(const sos_event_t *event, const sos_call_t *call)
{
    return sos_dialog_party(event->message, event->message->status ? SOS_H_TO : SOS_H_FROM) ==
           call->state->caller_key;
}

/* Hold is a new offer that stops receiving what the caller received before (RFC 3264 8.4). */
static void
note_callers_sdp(sos_event_t *event, sos_call_t *call)
{
    const sos_message_t *message = event->message;
    const sos_sdp_t *sdp = &event->payload->sdp;
    struct sos_call_state *state = call->state;
    unsigned media = sdp->media & SOS_MEDIA_AUDIO ? SOS_MEDIA_AUDIO : sdp->media;
    bool is_offer = !message->status && !event->initial &&
                    (message->method == SOS_M_INVITE || message->method == SOS_M_UPDATE);
    bool deaf = media && !(sdp->receiving & media);

    if (is_offer && deaf && !state->caller_deaf && call->hops &&
        (call->answer || state->established))
        state->hold = event->record;
    if (state->hold == event->record)
        state->hold_cseq = message->cseq;
    event->holds = is_offer && deaf && state->hold && state->hold_cseq == message->cseq;
    state->caller_deaf = deaf;
}

static void
note_media(sos_event_t *event, sos_call_t *call)
{
    struct sos_call_state *state = call->state;
    if (!event->payload->has_sdp)
        return;
    if (event->record->hop && event->record->hop->state->root)
        state->media = event->payload->sdp.media;
    else if (event->record == call->answer)
        state->media &= event->payload->sdp.media;
    if (is_from_caller(event, call))
        note_callers_sdp(event, call);
}

static uint64_t
part_key(const sos_call_t *call, sos_span_t content_id)
{
    content_id = sos_span_unwrap(content_id, '<', '>');
    sos_escaped_take(&content_id, "cid:");
    return sos_hash_number(call->number, sos_value_key(content_id));
}

/* The first message with a Content-ID keeps it, so that links lead to the vehicle's own. */
static void
note_parts(const sos_event_t *event, const sos_call_t *call)
{
    sos_index_t *index = &event->tracker->index;
    for (const sos_part_t *part = event->payload->body.parts; part; part = part->next) {
        if (part->content_id.len &&
            !sos_index_get(index, SOS_KEY_PART, part_key(call, part->content_id)))
            sos_index_put(index, SOS_KEY_PART, part_key(call, part->content_id), event->record);
    }
}

static bool
has_msd(const sos_call_t *call, const sos_record_t *record, uint64_t key)
{
    const sos_attachment_t *msd = sos_content_msd(record->content);
    return msd && part_key(call, sos_span_of(msd->content_id)) == key;
}

static void
note_ack(sos_event_t *event, sos_call_t *call, const sos_ack_t *ack)
{
    uint64_t key = part_key(call, sos_span_of(ack->ref.text));
    sos_record_t *sent = sos_index_get(&event->tracker->index, SOS_KEY_PART, key);
    if (event->answers && has_msd(call, event->answers->record, key))
        sent = event->answers->record;

    if (ack->action_failed)
        call->state->msd_request = NULL;
    if (sent && has_msd(call, sent, key)) {
        event->msd_ack = ack;
        event->record->msd_in = sent;
        if (!sent->ack_in)
            sent->ack_in = event->record;
    } else if (!sent && event->answers && event->answers->state->whole && !event->stray_ack) {
        event->stray_ack = ack;
    }
}

/* The same request or MSD on the next hop has the same CSeq. */
static void
note_msd_request(const sos_event_t *event, struct sos_call_state *state)
{
    if (state->last_msd_request && state->msd_request_cseq == event->message->cseq)
        return;
    state->msd_request_cseq = event->message->cseq;
    state->msd_request = state->last_msd_request = event->record;
    state->vehicle_heard = false;
}

static void
note_solicited_msd(const sos_event_t *event, struct sos_call_state *state)
{
    if (state->msd_request) {
        state->msd_request->response_in = event->record;
        state->msd_request = NULL;
        state->solicited_cseq = event->message->cseq;
    }
    if (state->solicited_cseq == event->message->cseq)
        event->record->request_in = state->last_msd_request;
}

/* An INFO of the vehicle that was cut, or of which only the response was captured, may be the MSD.
 */
static void
await_msd(const sos_event_t *event, struct sos_call_state *state)
{
    const sos_message_t *message = event->message;
    const sos_record_t *record = event->record;
    const sos_peer_t vehicle = state->msd_request->dst;
    bool from_vehicle = record->src.address == vehicle.address;
    bool to_vehicle = record->dst.address == vehicle.address &&
                      !(from_vehicle && record->src.port == vehicle.port);
    state->vehicle_heard |= from_vehicle;
    if (message->method != SOS_M_INFO)
        return;
    if (!message->status && from_vehicle)
        state->vehicle_cseq = message->cseq;
    if (message->status ? to_vehicle && message->cseq > state->vehicle_cseq
                        : event->payload->incomplete)
        state->msd_request = NULL;
}

static void
note_ecall(sos_event_t *event, sos_call_t *call)
{
    struct sos_call_state *state = call->state;
    const sos_content_t *content = event->record->content;
    if (state->msd_request)
        await_msd(event, state);
    if (!content || !content->attachments)
        return;

    if (!event->message->status)
        note_parts(event, call);
    if (!event->initial && sos_content_msd(content))
        note_solicited_msd(event, state);
    for (const sos_attachment_t *item = content->attachments; item; item = item->next) {
        for (const sos_ack_t *ack = item->control ? item->control->acks : NULL; ack;
             ack = ack->next)
            note_ack(event, call, ack);
        for (const sos_action_t *request = item->control ? item->control->requests : NULL; request;
             request = request->next) {
            if (request->asks_for_msd)
                note_msd_request(event, state);
        }
    }
}

void
sos_session_note(sos_event_t *event, sos_call_t *call)
{
    note_media(event, call);
    note_ecall(event, call);
}
