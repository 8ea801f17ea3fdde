/* Feeds the messages of each frame to the analysis.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/feed.h"

#include "sip/framing.h"
#include "sip/limits.h"
#include "wireshark/chunks.h"

/* Past the limit a message is analysed as far as it goes, so a tail need not grow further. */
#define MAX_TAIL (SOS_MAX_MESSAGE_BYTES + 1)
/* Keeps every sum and difference of times in range, whatever the file says. */
#define MAX_SECONDS (INT64_C(1) << 32)

typedef struct {
    uint64_t flow;
    GByteArray *bytes;
    uint32_t frame;
    uint32_t sequence; /* of the segment that continues it */
} tail_t;

typedef struct {
    sipsos_feed_t *feed;
    packet_info *pinfo;
    proto_tree *tree;
    sipsos_layers_t layers;
    sos_packet_t packet;
    tvbuff_t *read_source; /* all before `read_until` in it is done */
    uint32_t read_until;
    bool any_record;
} frame_t;

static void
free_tail(gpointer data)
{
    tail_t *tail = data;
    g_byte_array_free(tail->bytes, TRUE);
    g_free(tail);
}

sipsos_feed_t
sipsos_feed_new(const sos_settings_t *settings)
{
    return (sipsos_feed_t){sos_analysis_new(wmem_file_scope(), settings),
                           g_hash_table_new_full(g_int64_hash, g_int64_equal, free_tail, NULL)};
}

void
sipsos_feed_free(sipsos_feed_t *feed)
{
    sos_analysis_free(feed->analysis);
    if (feed->tails)
        g_hash_table_destroy(feed->tails);
    *feed = (sipsos_feed_t){NULL, NULL};
}

static uint64_t
flow_of(const frame_t *frame)
{
    const sos_packet_t *packet = &frame->packet;
    return sos_hash_number(sos_direction(&packet->src, &packet->dst),
                           (uint64_t)packet->src.port << 16 | packet->dst.port);
}

static tail_t *
find_tail(const frame_t *frame)
{
    if (!frame->layers.stream || !g_hash_table_size(frame->feed->tails))
        return NULL;
    uint64_t flow = flow_of(frame);
    return g_hash_table_lookup(frame->feed->tails, &flow);
}

static void
keep_tail(const frame_t *frame, sos_span_t bytes)
{
    sipsos_chunk_t segment = {0};
    tail_t *tail = g_new0(tail_t, 1);
    sipsos_transport_chunk(frame->pinfo, frame->tree, &segment, &tail->sequence);
    tail->sequence += (uint32_t)segment.bytes.len;
    tail->flow = flow_of(frame);
    tail->frame = frame->packet.frame;
    tail->bytes =
        g_byte_array_append(g_byte_array_new(), (const uint8_t *)bytes.p, (unsigned)bytes.len);
    g_hash_table_add(frame->feed->tails, tail);
}

static void
deliver(frame_t *frame, const sipsos_chunk_t *chunk, const sos_message_t *message)
{
    sos_origin_t *origin = &frame->packet.origin;
    origin->in_frame = chunk->source != NULL;
    origin->offset = chunk->offset + (uint32_t)(message->raw.p - chunk->bytes.p);
    origin->length = (uint32_t)message->raw.len;
    origin->stitched = chunk->source ? NULL : message->raw.p;
    if (sos_analysis_message(frame->feed->analysis, &frame->packet, message, frame->pinfo->pool))
        frame->any_record = true;
}

static void
read_datagram(frame_t *frame, const sipsos_chunk_t *chunk)
{
    sos_message_t message;
    sos_span_t bytes = sos_skip_line_ends(chunk->bytes);
    if (!sos_message_parse(&message, bytes, chunk->cut))
        return;
    sos_frame_datagram(&message);

    /* With IP reassembly off, the first fragment passes for the whole datagram. */
    bool seems_short = message.length == SOS_LENGTH_LONG || !message.headers_whole ||
                       !sos_has_header(&message, SOS_H_CONTENT_LENGTH);
    bool is_fragment =
        seems_short && !chunk->cut && sipsos_chunk_is_first_fragment(frame->pinfo, chunk);
    if (is_fragment) {
        sos_message_parse(&message, bytes, true);
        sos_frame_datagram(&message);
    }
    frame->packet.fragmented = is_fragment || sipsos_chunk_was_fragmented(frame->pinfo, chunk);
    deliver(frame, chunk, &message);
}

/* The stock dissector shows an unfinished message if it will not wait for the rest: because
 * reassembly is off, or because it knows Content-Length in its plain spelling only. */
static bool
is_given_up(const sos_message_t *message)
{
    return !message->headers_whole || sos_span_search(message->raw, "\nContent-Length:");
}

/* `shown` says that the chunk starts at an item of the stock dissector. */
static void
read_stream(frame_t *frame, const sipsos_chunk_t *chunk, bool shown)
{
    sos_span_t rest = chunk->bytes;
    sos_message_t message;
    while (rest.len) {
        if (!sos_message_parse(&message, rest, chunk->cut)) {
            rest = sos_seek_start_line(rest);
            if (!sos_message_parse(&message, rest, chunk->cut))
                break;
        }
        if (!sos_frame_stream(&message)) {
            bool is_all = chunk->cut || rest.len >= MAX_TAIL ||
                          (shown && rest.p == chunk->bytes.p && is_given_up(&message));
            if (!is_all || !sos_message_parse(&message, rest, true))
                break;
            sos_frame_stream(&message);
        }
        deliver(frame, chunk, &message);
        rest = sos_span_skip(rest, message.raw.len);
    }
    frame->read_source = chunk->source;
    frame->read_until = chunk->offset + (uint32_t)(chunk->bytes.len - rest.len);
    if (rest.len && !chunk->cut && rest.len < MAX_TAIL)
        keep_tail(frame, rest);
}

static void
continue_tail(frame_t *frame, tail_t *tail, const sipsos_chunk_t *chunk)
{
    g_hash_table_steal(frame->feed->tails, tail);
    g_byte_array_append(tail->bytes, (const uint8_t *)chunk->bytes.p, (unsigned)chunk->bytes.len);
    read_stream(frame,
                &(sipsos_chunk_t){NULL, 0,
                                  sos_span((const char *)tail->bytes->data, tail->bytes->len),
                                  chunk->cut},
                false);
    frame->read_source = chunk->source;
    frame->read_until = chunk->offset + (uint32_t)chunk->bytes.len;
    free_tail(tail);
}

/* The rest of a start line, such as "VITE sip:...", passes for one with an unknown method. */
static bool
starts_afresh(const sipsos_chunk_t *chunk)
{
    sos_message_t message;
    return sos_message_parse(&message, chunk->bytes, chunk->cut) &&
           (message.status || message.method != SOS_M_OTHER);
}

static void
read_item(frame_t *frame, const sipsos_chunk_t *chunk)
{
    if (!chunk->bytes.len ||
        (chunk->source == frame->read_source && chunk->offset < frame->read_until))
        return;
    if (!frame->layers.stream) {
        read_datagram(frame, chunk);
        return;
    }
    tail_t *tail = find_tail(frame);
    bool is_tail = chunk->source == frame->read_source && chunk->offset == frame->read_until;
    if (tail && !is_tail && (tail->frame == frame->packet.frame || frame->layers.tls) &&
        !starts_afresh(chunk)) {
        continue_tail(frame, tail, chunk);
        return;
    }
    if (tail)
        g_hash_table_remove(frame->feed->tails, tail);
    read_stream(frame, chunk, true);
}

/* Returns true if the frame's UDP or TCP payload has been read instead of its items. */
static bool
read_transport(frame_t *frame, const proto_node *item)
{
    tail_t *tail = frame->layers.tls ? NULL : find_tail(frame);
    sipsos_chunk_t payload;
    uint32_t sequence = 0;
    if ((item && !tail) || !sipsos_transport_chunk(frame->pinfo, frame->tree, &payload, &sequence))
        return false;
    if (item) {
        sipsos_chunk_t first = sipsos_item_chunk(item);
        if (starts_afresh(&first) || sequence != tail->sequence)
            return false;
    }

    /* TCP retransmissions reach this point too, and are no messages of their own. */
    frame->packet.only_if_new = frame->layers.stream;
    if (tail && sequence == tail->sequence)
        continue_tail(frame, tail, &payload);
    else if (!frame->layers.stream)
        read_datagram(frame, &payload);
    else if (sos_may_start_message(sos_skip_line_ends(payload.bytes)))
        read_stream(frame, &payload, false);
    return true;
}

/* A keep-alive at the start of a TLS record hides the record from the stock dissector. */
static void
read_decrypted(frame_t *frame)
{
    for (const GSList *each = frame->pinfo->data_src->next; each; each = each->next) {
        tvbuff_t *source = get_data_source_tvb(each->data);
        unsigned length = tvb_captured_length(source);
        sipsos_chunk_t chunk = {
            source, 0,
            sos_span(length ? (const char *)tvb_get_ptr(source, 0, (int)length) : NULL, length),
            false};
        sos_span_t message = sos_skip_line_ends(chunk.bytes);
        if (message.len < length && sos_may_start_message(message))
            read_stream(frame, &chunk, false);
    }
}

static void
set_endpoint(sos_endpoint_t *endpoint, const address *ip, uint32_t port)
{
    endpoint->port = (uint16_t)port;
    if (ip->type == AT_IPv4 && ip->len == 4)
        endpoint->length = 4;
    else if (ip->type == AT_IPv6 && ip->len == 16)
        endpoint->length = 16;
    if (endpoint->length)
        memcpy(endpoint->address, ip->data, endpoint->length);
}

bool
sipsos_feed_frame(sipsos_feed_t *feed, packet_info *pinfo, proto_tree *tree)
{
    frame_t frame = {.feed = feed, .pinfo = pinfo, .tree = tree, .packet.frame = pinfo->num};
    frame.packet.time =
        SOS_SECONDS(CLAMP((int64_t)pinfo->abs_ts.secs, 0, MAX_SECONDS)) + pinfo->abs_ts.nsecs;
    set_endpoint(&frame.packet.src, &pinfo->net_src, pinfo->srcport);
    set_endpoint(&frame.packet.dst, &pinfo->net_dst, pinfo->destport);
    sos_analysis_frame(feed->analysis, &frame.packet);
    if (!tree)
        return false;

    frame.layers = sipsos_layers(pinfo);
    if (frame.layers.quoted)
        return false;
    proto_node *item = sipsos_next_sip_item(tree, NULL);
    if (!item && frame.layers.tls && frame.layers.stream) {
        read_decrypted(&frame);
    } else if (!read_transport(&frame, item)) {
        for (; item; item = sipsos_next_sip_item(tree, item)) {
            sipsos_chunk_t chunk = sipsos_item_chunk(item);
            read_item(&frame, &chunk);
        }
    }
    return frame.any_record;
}
