/* Follows a capture's messages and sorts them into registrations, calls and cases.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "track/tracker.h"

#include "track/aftermath.h"
#include "track/bindings.h"
#include "track/calls.h"
#include "track/dialogs.h"
#include "track/egruu.h"
#include "track/registration.h"
#include "track/store.h"

void
sos_tracker_init(sos_tracker_t *tracker, wmem_allocator_t *pool, const sos_settings_t *settings)
{
    *tracker = (sos_tracker_t){
        .pool = pool,
        .plan = {sos_numbers_parse(settings->numbers, NULL),
                 sos_numbers_parse(settings->test_numbers, NULL)},
        .callback_window = SOS_SECONDS(settings->callback_window),
        .unmarked_window = SOS_SECONDS(settings->unmarked_window),
        .all_locations = settings->all_locations,
        .story = {.records = g_ptr_array_new(),
                  .calls = g_ptr_array_new(),
                  .registrations = g_ptr_array_new()},
        .index = sos_index_new(pool),
        .dialogs = sos_dialogs_new(),
        .users = sos_bindings_new(),
        .directions = g_hash_table_new(NULL, NULL),
    };
}

void
sos_tracker_clear(sos_tracker_t *tracker)
{
    for (unsigned i = 0; i < tracker->story.registrations->len; i++) {
        const sos_registration_t *registration = g_ptr_array_index(tracker->story.registrations, i);
        g_slist_free(registration->state->egruus);
    }
    g_strfreev(tracker->plan.emergency);
    g_strfreev(tracker->plan.test);
    g_ptr_array_free(tracker->story.records, TRUE);
    g_ptr_array_free(tracker->story.calls, TRUE);
    g_ptr_array_free(tracker->story.registrations, TRUE);
    sos_index_free(&tracker->index);
    sos_leases_free(&tracker->dialogs);
    sos_leases_free(&tracker->users);
    g_hash_table_destroy(tracker->directions);
}

static void
note_direction(sos_tracker_t *tracker, uint32_t port)
{
    gpointer key = sos_direction_key(tracker->direction, port);
    gpointer *recent =
        &tracker
             ->recent_directions[GPOINTER_TO_SIZE(key) % G_N_ELEMENTS(tracker->recent_directions)];
    if (*recent != key)
        g_hash_table_add(tracker->directions, key);
    *recent = key;
}

void
sos_tracker_frame(sos_tracker_t *tracker, const sos_packet_t *packet)
{
    /* A read filter gives the number of a frame that it drops to the next one. */
    if (tracker->last_record && tracker->last_record->frame == packet->frame) {
        sos_index_put(&tracker->index, SOS_KEY_FRAME, packet->frame, NULL);
        tracker->last_record = NULL;
    }
    if (!tracker->frames++)
        tracker->story.start = tracker->story.end = packet->time;
    tracker->story.start = MIN(tracker->story.start, packet->time);
    tracker->story.end = MAX(tracker->story.end, packet->time);

    /* A SIP message says more than its port does, so the port waits until the frame is over. */
    note_direction(tracker, tracker->port);
    tracker->direction = sos_direction(&packet->src, &packet->dst);
    tracker->port = packet->src.port;
}

static bool
may_list_marked_contact(const sos_message_t *message)
{
    return message->method == SOS_M_NOTIFY && message->body.len && sos_is_reg_event(message) &&
           (sos_span_search(message->body, "sos") || sos_span_find(message->body, '\0'));
}

static bool
may_carry_location(const sos_message_t *message)
{
    sos_span_t type = sos_header(message, SOS_H_CONTENT_TYPE);
    uint64_t headers = SOS_H_BIT(SOS_H_GEOLOCATION) | SOS_H_BIT(SOS_H_P_ACCESS_NETWORK_INFO) |
                       SOS_H_BIT(SOS_H_CELLULAR_NETWORK_INFO);
    return (message->lines.present & headers) || sos_span_starts(type, "multipart/") ||
           sos_span_starts(type, "application/pidf+xml");
}

static bool
has_unmarked_egruu(const sos_event_t *event)
{
    sos_contact_t contact;
    return event->tracker->has_unmarked_egruus && sos_contact_first(event->message, &contact) &&
           sos_egruu_find(event->tracker, &contact.uri);
}

/* Whether a message that is part of no story may yet break a rule or have something to show. */
static bool
is_notable(const sos_event_t *event)
{
    const sos_signs_t *signs = event->signs;
    return event->markers || (signs && (signs->misspelt.p || signs->psap_callback.p)) ||
           event->message->status == 380 || may_list_marked_contact(event->message) ||
           has_unmarked_egruu(event) ||
           (event->tracker->all_locations && may_carry_location(event->message));
}

void
sos_tracker_message(sos_event_t *event, sos_signs_t *signs)
{
    const sos_message_t *message = event->message;
    event->tracker->story.sip_messages += !event->packet->only_if_new;
    event->tracker->port = SOS_ANY_PORT;
    if (event->seen_before && sos_store_copy_repeat(event))
        return;

    event->markers = sos_markers_read(event->tracker->pool, message, &event->too_many_markers);
    if (message->method == SOS_M_REGISTER) {
        sos_track_register(event);
        if (event->initial && sos_has_header(message, SOS_H_PRIORITY))
            sos_event_signs(event, signs);
    } else {
        sos_track_call(event, signs);
        if (message->method == SOS_M_SUBSCRIBE && !event->joins)
            sos_track_subscribe(event);
    }
    if (message->status && !event->joins && !sos_headers_known(message))
        note_direction(event->tracker, SOS_CUT_RESPONSE);
    if (!event->record && is_notable(event))
        sos_event_open(event);
}
