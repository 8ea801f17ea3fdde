/* How a call went, as its caller saw it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "track/outcome.h"

/* A sender that still retransmits after this long has had no response; a mirror port is quicker. */
#define PERSISTENT SOS_SECONDS(3)

bool
sos_is_negotiation(sos_method_t method, unsigned status)
{
    switch (status) {
    case 401:
    case 407:
    case 421:
    case 423:
    case 494:
        return true;
    case 413:
    case 415:
    case 416:
    case 420:
    case 422:
        return method != SOS_M_REGISTER;
    default:
        return false;
    }
}

uint64_t
sos_dialog_party(const sos_message_t *message, sos_header_t header)
{
    sos_address_t address = sos_header_address(message, header);
    return sos_span_hash(sos_value_key(address.uri), sos_param_value(address.params, "tag"));
}

sos_time_t
sos_call_age(const sos_call_t *call, sos_time_t now)
{
    return MAX(0, now - (call->end ? call->end : call->first)->time);
}

void
sos_outcome_attempt(sos_hop_t *hop)
{
    sos_call_t *call = hop->call;
    struct sos_call_state *state = call->state;
    const sos_hop_t *last = state->attempt;
    state->attempt = hop;
    state->caller_vias = hop->state->vias.count;
    state->resent = hop->record->time;
    if (call->answer)
        return;

    /* The same CSeq from a proxy is its fail-over, not the caller's doing. */
    bool by_caller = !last || last->state->cseq != hop->state->cseq || hop->state->vias.count <= 1;
    bool challenged = call->final && (call->final->status == 401 || call->final->status == 407);
    if (last && call->final && by_caller && !challenged) {
        hop->retry_of = call->first;
        if (!call->retry_in)
            call->retry_in = hop->record;
    }
    call->final = call->end = NULL;
    state->heard = state->cancelled = false;
    state->refusal = 0;
}

/* Whether a response or CANCEL travels on the hop nearest to the caller. */
static bool
is_at_caller(const sos_event_t *event, const sos_call_t *call)
{
    const struct sos_call_state *state = call->state;
    unsigned vias = event->vias.count;
    if (event->answers)
        return event->answers->state->root &&
               event->answers->state->vias.count <= state->caller_vias;

    /* Its request was not captured. */
    if (state->established || sos_dialog_party(event->message, SOS_H_FROM) != state->caller_key)
        return false;
    if (!state->attempt)
        return !state->caller_vias || vias <= state->caller_vias;
    const struct sos_hop_state *attempt = state->attempt->state;
    return event->message->cseq >= attempt->cseq &&
           (vias < state->caller_vias ||
            (vias == state->caller_vias && event->vias.top.sender == attempt->vias.top.sender));
}

static void
note_on_hop(sos_hop_t *hop, const sos_record_t *response)
{
    bool ringing = response->status < 200 && !hop->final;
    if (hop->state->root && ringing != hop->state->ringing)
        hop->call->state->ringing += ringing ? 1 : -1;
    hop->state->ringing = ringing;
    if (response->status >= 200 &&
        (!hop->final || (sos_is_success(response->status) && !sos_is_success(hop->final->status))))
        hop->final = response;
}

/* A retransmitted 407 or a late fork's refusal says nothing about the attempt after it. */
static bool
is_overtaken(const sos_event_t *event, const sos_call_t *call)
{
    const sos_hop_t *attempt = call->state->attempt;
    if (!event->answers || event->answers == attempt ||
        event->vias.count < call->state->caller_vias)
        return false;
    return event->answers->state->cseq != attempt->state->cseq || !attempt->final;
}

static void
note_final(sos_event_t *event, sos_call_t *call)
{
    struct sos_call_state *state = call->state;
    const sos_record_t *response = event->record;
    if (sos_is_success(response->status)) {
        if (call->end == call->final)
            call->end = NULL;
        call->answer = call->final = response;
        if (call->leg_of)
            call->leg_of->state->leg_answered = true;
    } else {
        /* Without the INVITE, these may answer a later request of an established dialog. */
        bool doubtful = !call->hops && (response->status == 481 || response->status == 491);
        bool another_rings = state->ringing && event->vias.count > 1;
        if (doubtful || another_rings || is_overtaken(event, call))
            return;
        state->cancelled |= response->status == 487 && !call->hops;
        if (!call->final || event->vias.count < state->final_vias || !event->answers ||
            call->final->status != response->status)
            call->final = response;
        if (!call->end || call->end->status)
            call->end = call->final;
    }
    state->final_vias = event->vias.count;
    event->ends_attempt = true;
}

/* A failure travels back over hops and legs; the first to send it is the one that refused. */
static void
note_refusal(const sos_event_t *event, sos_call_t *call)
{
    unsigned status = event->message->status;
    const char *refuser = event->answers ? event->answers->dst.address : event->record->src.address;
    for (int n = 0; call && call->state->refusal != status && n < SOS_MAX_CANDIDATES;
         n++, call = call->leg_of) {
        call->state->refusal = status;
        call->state->refuser = refuser;
    }
}

static void
note_response(sos_event_t *event, sos_call_t *call)
{
    struct sos_call_state *state = call->state;
    unsigned status = event->message->status;
    state->heard = true;
    if (status >= 300) {
        state->failed_cseq = event->message->cseq;
        note_refusal(event, call);
    }
    if (event->answers)
        note_on_hop(event->answers, event->record);
    if (call->answer || !is_at_caller(event, call))
        return;
    state->caller_vias =
        MIN(event->vias.count, state->caller_vias ? state->caller_vias : event->vias.count);
    if (status >= 200)
        note_final(event, call);
}

static void
note_cancel(const sos_event_t *event, const sos_call_t *call)
{
    struct sos_call_state *state = call->state;
    if (state->cancelled || !is_at_caller(event, call))
        return;
    state->cancelled = true;
    state->gave_up = state->attempt &&
                     event->record->time - state->attempt->record->time >= SOS_TRANSACTION_TIMEOUT;
}

void
sos_outcome_note(sos_event_t *event, sos_call_t *call)
{
    const sos_message_t *message = event->message;
    struct sos_call_state *state = call->state;
    if (message->status && message->method == state->method) {
        note_response(event, call);
        return;
    }

    switch (message->method) {
    case SOS_M_CANCEL:
        note_cancel(event, call);
        break;
    case SOS_M_BYE:
        /* The caller may also end an early dialog with BYE (RFC 3261 15). */
        state->cancelled |= !call->answer && state->ringing;
        state->established |= !call->final;
        if (!call->end)
            call->end = event->record;
        break;
    case SOS_M_ACK:
        /* Only the ACK to a 2xx is a transaction of its own (RFC 3261 17.1.1.3). */
        state->established |= call->hops && !event->answers &&
                              (!state->refuser || message->cseq > state->failed_cseq);
        break;
    case SOS_M_INVITE:
        state->established |= !call->final && !(event->signs && event->signs->uri.emergency);
        break;
    case SOS_M_PRACK:
    case SOS_M_UPDATE:
    case SOS_M_INFO:
        break;
    default:
        return;
    }
    state->heard |= message->method != SOS_M_CANCEL || message->status;
}

static bool
shows_way_back(const sos_tracker_t *tracker, const sos_hop_t *hop, uint32_t port)
{
    gpointer key = sos_direction_key(hop->state->way_back, port);
    return key == sos_direction_key(tracker->direction, tracker->port) ||
           g_hash_table_contains(tracker->directions, key);
}

static bool
is_silent(const sos_tracker_t *tracker, const sos_call_t *call)
{
    const struct sos_call_state *state = call->state;
    const sos_hop_t *attempt = state->attempt;
    return attempt && !state->heard && (!state->cancelled || state->gave_up) &&
           tracker->story.end - attempt->record->time >= SOS_TRANSACTION_TIMEOUT &&
           !shows_way_back(tracker, attempt, SOS_CUT_RESPONSE);
}

bool
sos_call_timed_out(const sos_tracker_t *tracker, const sos_call_t *call)
{
    const sos_hop_t *attempt = call->state->attempt;
    return is_silent(tracker, call) && (shows_way_back(tracker, attempt, SOS_ANY_PORT) ||
                                        shows_way_back(tracker, attempt, attempt->dst.port));
}

static sos_outcome_t
outcome_of_refusal(const sos_tracker_t *tracker, const sos_call_t *call)
{
    unsigned status = call->final->status;
    if (status < 400)
        return SOS_OUTCOME_REDIRECTED;
    if (status == 487 && call->state->cancelled)
        return SOS_OUTCOME_CANCELLED;
    bool may_be_followed_up = (status == 401 || status == 407) && !call->retry_in &&
                              tracker->story.end - call->final->time < SOS_TRANSACTION_TIMEOUT;
    return may_be_followed_up ? SOS_OUTCOME_PENDING : SOS_OUTCOME_REJECTED;
}

sos_outcome_t
sos_outcome_of(const sos_tracker_t *tracker, const sos_call_t *call)
{
    const struct sos_call_state *state = call->state;
    if (call->answer)
        return SOS_OUTCOME_ANSWERED;
    if (call->final)
        return outcome_of_refusal(tracker, call);
    if (state->established && !(state->cancelled && !call->end))
        return SOS_OUTCOME_ANSWERED;
    if (sos_call_timed_out(tracker, call) ||
        (is_silent(tracker, call) && state->resent - state->attempt->record->time >= PERSISTENT))
        return SOS_OUTCOME_NO_RESPONSE;
    return state->cancelled ? SOS_OUTCOME_CANCELLED : SOS_OUTCOME_PENDING;
}
