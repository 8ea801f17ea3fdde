/* One message on its way through the tracker.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "track/event.h"

#include <wsutil/inet_addr.h>

/* Where the capture cut the Call-ID off, the branch still ties a request to its responses. */
static uint64_t
call_key(const sos_message_t *message)
{
    if (sos_has_header(message, SOS_H_CALL_ID))
        return sos_span_hash(0, sos_header(message, SOS_H_CALL_ID));
    sos_vias_t vias = sos_vias(message);
    return vias.count ? vias.top.key : sos_span_hash(0, message->raw);
}

void
sos_event_init(sos_event_t *event, sos_tracker_t *tracker, const sos_packet_t *packet,
               const sos_message_t *message, wmem_allocator_t *scratch)
{
    *event =
        (sos_event_t){.tracker = tracker, .packet = packet, .message = message, .scratch = scratch};
    event->call_key = call_key(message);
    event->seen_before = sos_index_get(&tracker->index, SOS_KEY_CALL_ID, event->call_key) != NULL;
    event->initial = !message->status && !sos_method_follows_invite(message->method) &&
                     !sos_param_value(sos_event_to(event)->params, "tag").len;
}

const sos_address_t *
sos_event_to(sos_event_t *event)
{
    if (!event->to.uri.p)
        event->to = sos_header_address(event->message, SOS_H_TO);
    return &event->to;
}

sos_peer_t
sos_peer(sos_tracker_t *tracker, const sos_endpoint_t *endpoint)
{
    uint64_t key = sos_address_key(endpoint);
    char *address = sos_index_get(&tracker->index, SOS_KEY_ADDRESS, key);
    if (!address) {
        char text[WS_INET6_ADDRSTRLEN] = "";
        if (endpoint->length == 4)
            ws_inet_ntop4(endpoint->address, text, sizeof text);
        else if (endpoint->length == 16)
            ws_inet_ntop6(endpoint->address, text, sizeof text);
        address = wmem_strdup(tracker->pool, text);
        sos_index_put(&tracker->index, SOS_KEY_ADDRESS, key, address);
    }
    return (sos_peer_t){address, endpoint->port};
}

sos_record_t *
sos_event_open(sos_event_t *event)
{
    if (event->record)
        return event->record;

    sos_tracker_t *tracker = event->tracker;
    sos_record_t *record = wmem_new0(tracker->pool, sos_record_t);
    record->frame = event->packet->frame;
    record->time = event->packet->time;
    record->src = sos_peer(tracker, &event->packet->src);
    record->dst = sos_peer(tracker, &event->packet->dst);
    record->status = event->message->status;
    record->markers = event->markers;

    event->record = record;
    sos_event_to(event);
    event->vias = sos_vias(event->message);
    event->payload = sos_payload_read(tracker->pool, event->scratch, event->message);
    record->content = sos_payload_keep(event->payload);
    return record;
}

const sos_signs_t *
sos_event_signs(sos_event_t *event, sos_signs_t *storage)
{
    if (!event->signs) {
        sos_signs_read(storage, &event->tracker->plan, event->message, event->markers,
                       event->to.uri);
        event->signs = storage;
    }
    return event->signs;
}
