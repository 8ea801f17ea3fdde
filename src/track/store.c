/* Keeps records, by frame and in the story.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "track/store.h"

static uint64_t
bytes_key(const sos_event_t *event, uint64_t digest)
{
    return sos_hash_number(digest, sos_direction(&event->packet->src, &event->packet->dst));
}

/* A replayed message takes the place of the record that it got as an ordinary one. */
static void
add_to_frame(const sos_event_t *event)
{
    sos_tracker_t *tracker = event->tracker;
    sos_record_t *record = event->record;
    sos_record_t *first = sos_index_get(&tracker->index, SOS_KEY_FRAME, record->frame);
    sos_record_t **link = &first;
    if (!event->replayed && tracker->last_record && tracker->last_record->frame == record->frame)
        link = &tracker->last_record->next_in_frame;
    while (*link && !(event->replayed && (*link)->digest == record->digest && !(*link)->call))
        link = &(*link)->next_in_frame;

    if (*link) {
        (*link)->findings = NULL;
        record->next_in_frame = (*link)->next_in_frame;
    }
    *link = record;
    tracker->last_record = record;
    sos_index_put(&tracker->index, SOS_KEY_FRAME, record->frame, first);
}

static void
keep(const sos_event_t *event)
{
    sos_record_t *record = event->record;
    record->origin = event->packet->origin;
    if (record->origin.stitched)
        record->origin.stitched =
            wmem_memdup(event->tracker->pool, record->origin.stitched, record->origin.length);
    add_to_frame(event);
    g_ptr_array_add(event->tracker->story.records, record);
}

void
sos_store_keep(sos_event_t *event)
{
    sos_tracker_t *tracker = event->tracker;
    const sos_message_t *message = event->message;
    sos_record_t *record = event->record;
    record->digest = sos_span_hash(0, message->raw);
    record->method = message->method != SOS_M_OTHER
                         ? sos_method_name(message->method)
                         : sos_string(tracker->pool, message->method_name.p ? message->method_name
                                                                            : sos_span_of(""));
    record->reason = sos_string(tracker->pool, message->reason);
    record->call_id = record->call ? record->call->call_id
                                   : sos_string(tracker->pool, sos_header(message, SOS_H_CALL_ID));
    keep(event);
    sos_index_put(&tracker->index, SOS_KEY_CALL_ID, event->call_key, record);
    sos_index_put(&tracker->index, SOS_KEY_BYTES, bytes_key(event, record->digest), record);
}

bool
sos_store_copy_repeat(sos_event_t *event)
{
    sos_tracker_t *tracker = event->tracker;
    const sos_record_t *original =
        event->seen_before ? sos_index_get(&tracker->index, SOS_KEY_BYTES,
                                           bytes_key(event, sos_span_hash(0, event->message->raw)))
                           : NULL;
    if (!original || (event->replayed && !original->call))
        return false;

    if (event->packet->only_if_new)
        return true;

    sos_record_t *record = wmem_memdup(tracker->pool, original, sizeof *original);
    record->next = record->next_in_frame = NULL;
    record->findings = NULL;
    record->ack_in = record->response_in = NULL;
    record->frame = event->packet->frame;
    record->time = event->packet->time;
    record->src.port = event->packet->src.port;
    record->dst.port = event->packet->dst.port;
    record->repeat_of = original;
    if (record->call) {
        sos_records_append(&record->call->records, &record->call->state->last, record);
        if (record->hop && record->hop == record->call->state->attempt)
            record->call->state->resent = record->time;
    } else if (record->registration) {
        sos_records_append(&record->registration->records, &record->registration->state->last,
                           record);
    }
    event->record = record;
    event->repeats = true;
    keep(event);
    return true;
}
