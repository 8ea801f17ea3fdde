/* Where a frame's SIP bytes are, by the items that the stock dissectors left in its tree.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SIPSOS_WIRESHARK_CHUNKS_H
#define SIPSOS_WIRESHARK_CHUNKS_H

#include <epan/packet.h>

#include "track/packet.h"

/* From the start of a message, or of what should have been one, to the end of its datagram,
 * segment or reassembled data. */
typedef struct {
    tvbuff_t *source; /* the data source */
    uint32_t offset;  /* in it */
    sos_span_t bytes;
    bool cut; /* the capture lacks the end */
} sipsos_chunk_t;

typedef struct {
    bool quoted; /* by an ICMP error, so no message on the wire */
    bool stream; /* TCP, without WebSocket's framing */
    bool tls;
} sipsos_layers_t;

/* Looks up the stock protocols, and returns the fields to ask for on the first pass. */
void sipsos_chunks_handoff(void);
GArray *sipsos_chunks_wanted(void);

sipsos_layers_t sipsos_layers(const packet_info *pinfo);

/* The first SIP item after `previous`, which may be NULL. One inside a message's body is none. */
proto_node *sipsos_next_sip_item(proto_tree *tree, proto_node *previous);
sipsos_chunk_t sipsos_item_chunk(const proto_node *item);

/* The innermost UDP or TCP payload, and TCP's sequence number; false if there is none. */
bool sipsos_transport_chunk(const packet_info *pinfo, proto_tree *tree, sipsos_chunk_t *chunk,
                            uint32_t *sequence);

/* Whether the chunk is a UDP payload of which the datagram's header promises more. */
bool sipsos_chunk_is_first_fragment(const packet_info *pinfo, const sipsos_chunk_t *chunk);
bool sipsos_chunk_was_fragmented(const packet_info *pinfo, const sipsos_chunk_t *chunk);

/* The bytes of a record's message, on any pass; empty if they cannot be found. */
tvbuff_t *sipsos_record_bytes(tvbuff_t *frame, packet_info *pinfo, const sos_record_t *record);

#endif
