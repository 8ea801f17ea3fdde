/* An initial request on each of its hops.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "track/hops.h"

#include "sip/number.h"
#include "track/callers.h"
#include "track/egruu.h"
#include "track/legs.h"
#include "track/outcome.h"

static uint64_t
hop_key(const sos_event_t *event, const sos_call_t *call, const sos_via_t *via)
{
    return sos_hash_number(sos_hash_number(call->number, event->message->cseq), via->key);
}

static sos_hop_t *
find_hop(const sos_event_t *event, uint64_t key)
{
    return sos_index_get(&event->tracker->index, SOS_KEY_HOP, key);
}

/* Hops that share a Via are told apart by who sent them. */
static uint64_t
twin_key(uint64_t key, sos_peer_t sender, sos_peer_t receiver)
{
    return sos_hash_number(sos_hash_number(key, (uintptr_t)sender.address),
                           sender.address == receiver.address ? sender.port : 0);
}

static uint64_t
arrival_key(const sos_call_t *call, sos_peer_t receiver)
{
    return sos_hash_number(call->number, (uintptr_t)receiver.address);
}

static sos_hop_t *
find_by_via(const sos_event_t *event, const sos_call_t *call)
{
    const sos_record_t *record = event->record;
    uint64_t key = hop_key(event, call, &event->vias.top);
    sos_hop_t *twin = find_hop(event, record->status ? twin_key(key, record->dst, record->src)
                                                     : twin_key(key, record->src, record->dst));
    return twin ? twin : find_hop(event, key);
}

static bool
is_same_peer(sos_peer_t a, sos_peer_t b)
{
    return a.address == b.address && a.port == b.port;
}

/* Lab equipment gets Via and CSeq wrong, but a response that comes straight back is the caller's.
 */
sos_hop_t *
sos_hops_answered(const sos_event_t *event, const sos_call_t *call)
{
    const sos_record_t *record = event->record;
    sos_hop_t *attempt = call->state->attempt;
    sos_hop_t *hop = find_by_via(event, call);
    if (!record->status || !attempt || call->answer || call->state->established ||
        (hop && hop->state->root))
        return hop;
    bool straight_back = is_same_peer(record->src, attempt->dst) &&
                         is_same_peer(record->dst, attempt->src) &&
                         !is_same_peer(record->src, record->dst);
    bool fits =
        event->message->cseq == attempt->state->cseq || (attempt == call->hops && !attempt->final);
    return straight_back && fits && !(hop && is_same_peer(hop->src, attempt->src)) ? attempt : hop;
}

bool
sos_hop_may_relay(const sos_event_t *event, const sos_hop_t *previous)
{
    const sos_hop_t *first = previous->call->hops;
    sos_peer_t src = sos_peer(event->tracker, &event->packet->src);
    sos_peer_t dst = sos_peer(event->tracker, &event->packet->dst);
    if (is_same_peer(dst, previous->dst))
        return false;
    if (src.address != first->src.address)
        return true;

    /* Programs on one host differ in their ports, and over TCP only in those of their Vias. */
    bool one_host = first->src.address == first->dst.address;
    return one_host && (src.port == previous->dst.port ||
                        sos_vias(event->message).bottom.sender != first->state->vias.bottom.sender);
}

void
sos_hop_continue(sos_hop_t *hop, sos_hop_t *previous, bool compared, bool adjacent)
{
    hop->previous = previous;
    hop->number = previous->number + 1;
    hop->state->compared = compared;
    hop->state->adjacent = adjacent;
    previous->state->continued = true;
    previous->call->state->egruu_lost |= previous->egruu && !hop->egruu;
}

bool
sos_is_damaged_number(sos_span_t uri, const sos_hop_t *previous)
{
    sos_uri_t before = sos_uri_of(previous->uri);
    sos_uri_t after = sos_uri_parse(uri);
    sos_number_t dialled;
    sos_number_t sent;
    const char *number = previous->target.number.text;
    return number && sos_uri_number(&before, &dialled) && !strcmp(dialled.digits, number) &&
           sos_uri_number(&after, &sent) && sos_number_is_damaged(&sent, number);
}

static bool
continue_by_via(const sos_event_t *event, sos_hop_t *hop)
{
    sos_values_t values = sos_values(event->message, SOS_H_VIA);
    sos_span_t value;
    sos_values_next(&values, &value);
    for (unsigned depth = 1; sos_values_next(&values, &value); depth++) {
        sos_via_t via = sos_via_parse(value);
        sos_hop_t *previous = find_hop(event, hop_key(event, hop->call, &via));
        if (previous) {
            sos_hop_continue(hop, previous, true, depth == 1);
            return true;
        }
    }
    return false;
}

static bool
is_from_caller(const sos_hop_t *hop, const sos_hop_t *first)
{
    return !hop->identities || !first->identities ||
           sos_identities_alike(hop->identities, first->identities) ||
           sos_identities_anonymous(hop->identities);
}

/* A back-to-back agent that keeps the Call-ID starts a new Via chain. */
static bool
continue_by_address(const sos_event_t *event, sos_hop_t *hop)
{
    sos_hop_t *previous =
        sos_index_get(&event->tracker->index, SOS_KEY_ARRIVAL, arrival_key(hop->call, hop->src));
    if (!previous || previous->final || !sos_hop_may_relay(event, previous))
        return false;
    if (!is_from_caller(hop, previous) && !event->signs->to.emergency &&
        !event->signs->uri.emergency)
        return false;
    sos_hop_continue(hop, previous, true, true);
    return true;
}

static void
read_marks(const sos_event_t *event, sos_hop_t *hop)
{
    const sos_signs_t *signs = event->signs;
    sos_contact_t contact;
    if (sos_contact_first(event->message, &contact)) {
        hop->contact = sos_string(event->tracker->pool, contact.address.uri);
        hop->egruu = sos_is_egruu(event->tracker, &contact.uri);
    }
    hop->psapcb = signs->psapcb != NULL;
    hop->psap_callback = signs->psap_callback.p != NULL;
    hop->emergency_priority = signs->emergency_priority.p != NULL;
    hop->esnet = signs->esnet.p != NULL;
}

static sos_hop_t *
new_hop(const sos_event_t *event, sos_call_t *call)
{
    wmem_allocator_t *pool = event->tracker->pool;
    sos_hop_t *hop = wmem_new0(pool, sos_hop_t);
    hop->call = call;
    hop->record = event->record;
    hop->number = 1;
    hop->src = event->record->src;
    hop->dst = event->record->dst;
    hop->uri = sos_string(pool, event->message->uri);
    hop->identities = sos_identities_read(pool, event->message, SOS_H_FROM);
    if (sos_kind_is_emergency(call->kind))
        hop->target = sos_signs_target(pool, event->signs, event->message);
    read_marks(event, hop);

    hop->state = wmem_new0(pool, struct sos_hop_state);
    hop->state->vias = event->vias;
    hop->state->vias.top.host = hop->state->vias.bottom.host = SOS_NO_SPAN;
    hop->state->cseq = event->message->cseq;
    hop->state->way_back = sos_direction(&event->packet->dst, &event->packet->src);
    hop->state->replayed = event->replayed;
    hop->state->whole = !event->payload->incomplete && !event->payload->overflow;

    return hop;
}

static void
place(const sos_event_t *event, sos_hop_t *hop)
{
    const sos_call_t *call = hop->call;
    unsigned caller_vias = call->state->caller_vias;
    if (call->hops && (continue_by_via(event, hop) || continue_by_address(event, hop)))
        return;

    if (caller_vias && event->vias.count > caller_vias)
        hop->number += call->hops ? event->vias.count - caller_vias : 0;
    else
        hop->state->root = !call->hops || is_from_caller(hop, call->hops);
    if (hop->state->root && (!call->hops || call->leg_of))
        sos_legs_link(event, hop);
}

/* A request that has lost its evidence on the way still asks for what it asked for. */
static void
inherit_target(const sos_event_t *event, sos_hop_t *hop)
{
    if (hop->target.evidence || !hop->previous || !hop->previous->target.service)
        return;
    hop->target.service = hop->previous->target.service;
    hop->target.test = hop->previous->target.test;
    if (sos_is_damaged_number(event->message->uri, hop->previous))
        hop->target.evidence = 1U << SOS_EVIDENCE_LEG;
}

static bool
is_same_node(sos_peer_t a, sos_peer_t b, bool one_host)
{
    return a.address == b.address && (!one_host || a.port == b.port);
}

/* An element that adds no Via sends the request on with the one it came with. Any other message
 * with that Via is a copy: a retransmission, or the same packet seen at a second place. */
static bool
is_forwarded(const sos_event_t *event, sos_hop_t *known)
{
    const sos_record_t *record = event->record;
    bool one_host = known->src.address == known->dst.address;
    if (!one_host && sos_span_is(event->vias.top.host, record->src.address)) {
        if (known->src.address != record->src.address) {
            known->src = record->src;
            known->dst = record->dst;
            known->state->way_back = sos_direction(&event->packet->dst, &event->packet->src);
        }
        return false;
    }
    return is_same_node(record->src, known->dst, one_host) &&
           !is_same_node(record->src, known->src, one_host);
}

bool
sos_hops_track(sos_event_t *event, sos_call_t *call)
{
    sos_index_t *index = &event->tracker->index;
    sos_record_t *record = event->record;
    uint64_t key = hop_key(event, call, &event->vias.top);
    sos_hop_t *known = find_by_via(event, call);
    if (known && !is_forwarded(event, known)) {
        record->hop = known;
        return false;
    }

    sos_hop_t *hop = new_hop(event, call);
    if (known)
        sos_hop_continue(hop, known, true, true);
    else
        place(event, hop);
    inherit_target(event, hop);

    sos_index_put(index, SOS_KEY_HOP, known ? twin_key(key, hop->src, hop->dst) : key, hop);
    sos_index_put(index, SOS_KEY_ARRIVAL, arrival_key(call, hop->dst), hop);
    *(call->hops ? &call->state->last_hop->next : &call->hops) = hop;
    call->state->last_hop = hop;
    record->hop = hop;
    return true;
}
