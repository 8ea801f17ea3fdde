/* Calls, messages and callbacks: everything under one Call-ID.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "track/calls.h"

#include "sip/framing.h"
#include "track/cases.h"
#include "track/dialogs.h"
#include "track/hops.h"
#include "track/legs.h"
#include "track/outcome.h"
#include "track/recognise.h"
#include "track/session.h"
#include "track/store.h"

static void
name_caller(const sos_event_t *event, sos_call_t *call, const sos_identity_t *identities,
            sos_header_t header)
{
    call->identities = identities;
    call->state->caller_key = sos_dialog_party(event->message, header);
    while (identities && identities->anonymous && identities->next)
        identities = identities->next;
    call->caller = identities ? identities->uri.text : NULL;
}

static void
merge_target(sos_target_t *all, const sos_target_t *one)
{
    if (!all->evidence || !g_strcmp0(all->service, "sos"))
        all->service = one->service;
    if (!all->evidence)
        all->test = one->test;
    if (!all->urn.text)
        all->urn = one->urn;
    if (!all->number.text)
        all->number = one->number;
    all->evidence |= one->evidence;
}

static void
add_hop(sos_event_t *event, sos_call_t *call, sos_hop_t *hop)
{
    if (hop == call->hops) {
        call->first = hop->record;
        call->callee = hop->uri;
        name_caller(event, call, hop->identities, SOS_H_FROM);
        sos_case_introduce(event, call);
        if (call->retry_of && !hop->target.evidence && !event->replayed)
            hop->target.evidence = 1U << SOS_EVIDENCE_LEG;
    }
    if (hop->state->root)
        sos_outcome_attempt(hop);

    /* Some equipment reuses a call's Call-ID for a request that has nothing to do with it. */
    if (hop != call->hops && !hop->state->root && hop->number == 1)
        return;
    sos_legs_add(event, hop);
    if (sos_kind_is_emergency(call->kind)) {
        merge_target(&call->target, &hop->target);
        sos_callers_add(event, call, hop->identities, hop);
    }
}

/* The To tag that was a mistake on the first hop is one on the next, and after a challenge. */
static bool
is_initial(const sos_event_t *event, const sos_call_t *call)
{
    const sos_message_t *message = event->message;
    if (message->status || message->method != call->state->method)
        return false;
    if (event->initial || !call->hops)
        return event->initial;
    const sos_hop_t *attempt = call->state->attempt;
    bool again = attempt && call->state->tagged && message->cseq == attempt->state->cseq;
    return (again || (call->final && !call->answer)) &&
           sos_dialog_party(message, SOS_H_FROM) == call->state->caller_key;
}

/* A request that was written anew for the same hop has its evidence in other places. */
static const sos_target_t *
target_of(const sos_event_t *event)
{
    const sos_hop_t *hop = event->record->hop;
    if (hop->record == event->record)
        return &hop->target;
    sos_target_t own = sos_signs_target(event->tracker->pool, event->signs, event->message);
    if (!own.evidence)
        own = (sos_target_t){.evidence = hop->target.evidence,
                             .service = hop->target.service,
                             .test = hop->target.test};
    return wmem_memdup(event->tracker->pool, &own, sizeof own);
}

static void
join(sos_event_t *event, sos_call_t *call, sos_signs_t *signs)
{
    const sos_message_t *message = event->message;
    sos_record_t *record = sos_event_open(event);
    event->joins = record->call = call;
    record->kind = call->kind;
    sos_records_append(&call->records, &call->state->last, record);

    event->initial = is_initial(event, call);
    if (event->initial) {
        sos_event_signs(event, signs);
        if (sos_hops_track(event, call))
            add_hop(event, call, record->hop);
        record->target = sos_kind_is_emergency(call->kind) ? target_of(event) : NULL;
    } else {
        bool in_transaction =
            message->status ? message->method == call->state->method : message->method == SOS_M_ACK;
        if (in_transaction || message->method == SOS_M_CANCEL)
            event->answers = sos_hops_answered(event, call);
        sos_outcome_note(event, call);
        if (!in_transaction || !message->status)
            event->answers = NULL;
        if (event->ends_attempt && message->status / 100 == 3 && call->kind == SOS_KIND_CALL)
            sos_callers_add_redirect(event);
    }
    /* With its headers cut, a message cannot be matched to its responses, or may be one. */
    call->state->heard |= !sos_headers_known(message);
    sos_session_note(event, call);
    sos_case_assign(event->tracker, call);
    record->case_number = call->case_number;
}

/* These looked ordinary when they were sent, so they are shown but nothing is held against them. */
static void
replay(const sos_event_t *trigger, sos_call_t *call, const sos_held_t *held)
{
    for (; held; held = held->next) {
        sos_message_t message;
        sos_event_t event;
        sos_signs_t signs;
        sos_message_parse(&message, held->bytes, held->cut);
        sos_frame_datagram(&message);
        sos_event_init(&event, trigger->tracker, &held->packet, &message, trigger->scratch);
        event.replayed = true;
        event.markers = sos_markers_read(trigger->tracker->pool, &message, &event.too_many_markers);
        if (sos_store_copy_repeat(&event))
            continue;
        join(&event, call, &signs);
        sos_store_keep(&event);
    }
}

/* The message that reveals a call says what its initial request would have said. */
static void
reveal(sos_event_t *event, sos_call_t *call, const sos_recognition_t *found)
{
    wmem_allocator_t *pool = event->tracker->pool;
    sos_target_t *target = wmem_new0(pool, sos_target_t);
    if (found->by_response) {
        const sos_content_t *content = &event->payload->content;
        *target = (sos_target_t){.evidence = 1U << SOS_EVIDENCE_RESPONSE, .service = "sos"};
        target->evidence_at[SOS_EVIDENCE_RESPONSE] =
            sos_locate(content->alt_extent, content->alt->type.at);
        for (sos_hop_t *hop = call->hops; hop; hop = hop->next)
            hop->target.evidence |= target->evidence;
    } else {
        *target = sos_signs_target(pool, event->signs, event->message);
    }
    event->record->target = target;
    merge_target(&call->target, target);
    if (call->hops)
        return;

    event->reveals_call = true;
    call->first = event->record;
    call->callee = sos_string(
        pool,
        sos_header_address(event->message, found->caller == SOS_H_TO ? SOS_H_FROM : SOS_H_TO).uri);
    name_caller(event, call, sos_identities_read(pool, event->message, found->caller),
                found->caller);
    call->state->established = found->caller == SOS_H_TO && event->message->method != SOS_M_UPDATE;
    if (!call->state->established)
        sos_case_tie_retry(event, call, 0);
    sos_callers_add(event, call, call->identities, NULL);
}

static sos_call_t *
start(sos_event_t *event, const sos_recognition_t *found, sos_dialog_t *dialog)
{
    sos_tracker_t *tracker = event->tracker;
    sos_call_t *call = wmem_new0(tracker->pool, sos_call_t);
    g_ptr_array_add(tracker->story.calls, call);
    sos_index_put(&tracker->index, SOS_KEY_CALL, event->call_key, call);
    tracker->has_nameless_calls |= !sos_has_header(event->message, SOS_H_CALL_ID);
    call->number = tracker->story.calls->len;
    call->kind = found->kind;
    call->call_id = sos_string(tracker->pool, sos_header(event->message, SOS_H_CALL_ID));
    call->state = wmem_new0(tracker->pool, struct sos_call_state);
    call->state->method = found->kind == SOS_KIND_MESSAGE ? event->message->method : SOS_M_INVITE;
    call->state->tagged = event->initial && sos_param_value(event->to.params, "tag").len;
    sos_case_tie_callback(event, call, found->callee);

    if (dialog) {
        if (found->kind != SOS_KIND_MESSAGE)
            replay(event, call, dialog->held);
        sos_dialog_release(dialog);
    }
    sos_event_open(event);
    if (!event->initial)
        reveal(event, call, found);
    return call;
}

static sos_call_t *
find_call(const sos_event_t *event)
{
    sos_tracker_t *tracker = event->tracker;
    sos_call_t *call =
        event->seen_before ? sos_index_get(&tracker->index, SOS_KEY_CALL, event->call_key) : NULL;
    if (!call && tracker->has_nameless_calls) {
        call = sos_index_get(&tracker->index, SOS_KEY_CALL, sos_vias(event->message).top.key);
        if (call) {
            call->call_id = sos_string(tracker->pool, sos_header(event->message, SOS_H_CALL_ID));
            sos_index_put(&tracker->index, SOS_KEY_CALL, event->call_key, call);
        }
    }
    return call;
}

static void
promote(sos_call_t *call)
{
    sos_case_untie_callback(call);
    call->kind = SOS_KIND_CALL;
    for (sos_record_t *record = call->records; record; record = record->next) {
        record->kind = SOS_KIND_CALL;
        if (record->hop && !record->target) {
            record->hop->target.service = "sos";
            record->target = &record->hop->target;
        }
    }
}

/* A later hop or a 380 may show that a call is more than it seemed. */
static void
reconsider(sos_event_t *event, sos_call_t *call, sos_signs_t *signs)
{
    const sos_message_t *message = event->message;
    if (call->kind == SOS_KIND_CALL || message->method != SOS_M_INVITE)
        return;
    if (!event->initial) {
        if (message->status == 380 && sos_event_open(event) && sos_says_emergency(event)) {
            promote(call);
            reveal(event, call, &(sos_recognition_t){.caller = SOS_H_FROM, .by_response = true});
        }
        return;
    }
    sos_event_signs(event, signs);
    if (signs->uri.emergency || signs->to.emergency || signs->sip_service ||
        call->kind == SOS_KIND_MESSAGE) {
        promote(call);
        call->state->method = SOS_M_INVITE;
        call->answer = call->final = call->end = NULL;
    } else if (sos_signs_mark_callback(signs)) {
        call->kind = SOS_KIND_CALLBACK;
    }
}

void
sos_track_call(sos_event_t *event, sos_signs_t *signs)
{
    sos_call_t *call = find_call(event);
    if (call) {
        reconsider(event, call, signs);
        join(event, call, signs);
        return;
    }

    sos_dialog_t *dialog =
        sos_leases_get(&event->tracker->dialogs, event->call_key, event->packet->time);
    event->ordinary = dialog != NULL;
    sos_recognition_t found = sos_recognise(event, signs);
    if (found.kind == SOS_KIND_OTHER) {
        sos_dialog_note(event, dialog);
        return;
    }
    event->ordinary = false;
    join(event, start(event, &found, dialog), signs);
}
