/* The same call on both sides of a back-to-back agent.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "track/legs.h"

#include "sip/number.h"
#include "track/callers.h"
#include "track/hops.h"
#include "track/outcome.h"

/* How soon a back-to-back agent is expected to send a call on. */
#define MOMENTS SOS_SECONDS(5)

static uint64_t
caller_at_key(const sos_identity_t *identity, sos_peer_t element)
{
    sos_uri_t uri = sos_uri_of(identity->uri.text);
    return sos_hash_number(sos_party_name_key(&uri), (uintptr_t)element.address);
}

static uint64_t
id_key(const char *id)
{
    return sos_value_key(sos_span_of(id));
}

void
sos_legs_add(const sos_event_t *event, sos_hop_t *hop)
{
    sos_index_t *index = &event->tracker->index;
    const char *id = sos_content_id(hop->record->content, false);
    if (hop->call->state->method != SOS_M_INVITE)
        return;
    if (id)
        sos_index_put(index, SOS_KEY_NG911_ID, id_key(id), hop);
    for (const sos_identity_t *identity = hop->identities; identity; identity = identity->next) {
        if (identity->anonymous)
            continue;
        sos_hop_t *earlier =
            sos_index_get(index, SOS_KEY_CALLER_AT, caller_at_key(identity, hop->dst));
        if (earlier && earlier != hop)
            hop->state->earlier_here = earlier;
        sos_index_put(index, SOS_KEY_CALLER_AT, caller_at_key(identity, hop->dst), hop);
    }
}

static bool
may_continue(const sos_event_t *event, const sos_hop_t *previous, sos_kind_t kind)
{
    const sos_call_t *call = previous->call;
    return call != event->joins && !call->end &&
           sos_kind_is_emergency(call->kind) == sos_kind_is_emergency(kind) &&
           sos_hop_may_relay(event, previous);
}

/* Requests leave an element in the order in which they came, so the oldest that has not left wins.
 * One that has left may leave again for as long as it is pending: that is a fail-over. */
static sos_hop_t *
find_by_caller(const sos_event_t *event, const sos_identity_t *identity, sos_kind_t kind)
{
    sos_peer_t sender = sos_peer(event->tracker, &event->packet->src);
    sos_hop_t *hop = NULL;
    for (; identity && !hop; identity = identity->next)
        hop = identity->anonymous ? NULL
                                  : sos_index_get(&event->tracker->index, SOS_KEY_CALLER_AT,
                                                  caller_at_key(identity, sender));

    sos_hop_t *found = NULL;
    for (int n = 0; hop && n < SOS_MAX_CANDIDATES; n++, hop = hop->state->earlier_here) {
        if (hop->final || !sos_call_is_pending(hop->call) || !may_continue(event, hop, kind))
            continue;
        if (!hop->state->continued ? event->packet->time - hop->record->time <= MOMENTS
                                   : !found && hop->call->state->last_leg)
            found = hop;
    }
    return found;
}

static sos_hop_t *
find_by_id(const sos_event_t *event, const sos_hop_t *hop)
{
    const char *id = sos_content_id(hop->record->content, false);
    sos_hop_t *previous =
        id ? sos_index_get(&event->tracker->index, SOS_KEY_NG911_ID, id_key(id)) : NULL;

    /* After a leg that failed, or beside one, it continues what that leg continued. */
    if (previous && previous->call->leg_of && !sos_hop_may_relay(event, previous))
        previous = previous->call->hops->previous;
    if (!previous || !may_continue(event, previous, hop->call->kind))
        return NULL;
    bool recent = sos_call_is_pending(previous->call) &&
                  hop->record->time - previous->record->time <= SOS_TRANSACTION_TIMEOUT;
    return recent || previous->dst.address == hop->src.address ? previous : NULL;
}

static bool
looks_damaged(const sos_event_t *event)
{
    sos_uri_t uri = sos_uri_parse(event->message->uri);
    sos_number_t sent;
    if (!sos_uri_number(&uri, &sent))
        return false;
    char **const lists[] = {event->tracker->plan.emergency, event->tracker->plan.test};
    for (size_t i = 0; i < G_N_ELEMENTS(lists); i++) {
        for (char **number = lists[i]; *number; number++) {
            if (sos_number_is_damaged(&sent, *number))
                return true;
        }
    }
    return false;
}

bool
sos_legs_is_damaged(const sos_event_t *event)
{
    if (!looks_damaged(event))
        return false;

    const sos_hop_t *previous = find_by_caller(
        event, sos_identities_read(event->scratch, event->message, SOS_H_FROM), SOS_KIND_CALL);
    return previous && sos_is_damaged_number(event->message->uri, previous);
}

void
sos_legs_link(const sos_event_t *event, sos_hop_t *hop)
{
    sos_call_t *call = hop->call;
    if (call->leg_of) {
        const sos_hop_t *first = call->hops;
        sos_hop_continue(hop, first->previous, first->state->compared, first->state->adjacent);
        return;
    }
    if (call->state->method != SOS_M_INVITE)
        return;

    sos_hop_t *previous = find_by_id(event, hop);
    sos_hop_t *same_caller = find_by_caller(event, hop->identities, call->kind);
    if (!previous || (same_caller && previous->dst.address != hop->src.address))
        previous = same_caller;
    if (!previous)
        return;

    /* A leg that starts after the answer is a transfer, which need not look like the call. */
    sos_hop_continue(hop, previous, sos_call_is_pending(previous->call), true);
    call->leg_of = previous->call;
    previous->call->state->last_leg = call;
}
