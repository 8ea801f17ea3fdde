/* The messages in one direction of a TCP connection, whose segments may be lost, repeated or out
 * of order. A message is given out as soon as it is whole, even if bytes before it are missing.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SIPSOS_SIP_STREAM_H
#define SIPSOS_SIP_STREAM_H

#include "sip/message.h"

/* All zero is an empty stream. */
typedef struct {
    struct sos_run *runs; /* the stretches that have been seen, in order, with gaps between them */
    unsigned count;       /* of runs */
    int64_t latest;       /* where the latest segment ended: a sequence number that never wraps */
} sos_stream_t;

typedef struct {
    uint32_t sequence;
    sos_span_t bytes;
    uint32_t missing; /* bytes at its end that the capture lacks */
} sos_segment_t;

/* The message is valid during the call only. */
typedef struct {
    void (*take)(void *context, const sos_message_t *message);
    void *context;
} sos_sink_t;

/* What comes after some bytes of a stream. */
typedef enum {
    SOS_END_MORE,    /* the rest of an unfinished message, later */
    SOS_END_LAST,    /* nothing that we will see */
    SOS_END_CUT,     /* the same, and the bytes end in the middle of something */
    SOS_END_MESSAGE, /* another message, so the last one here is as long as it will get */
} sos_end_t;

/* Gives out the messages in `data`, and skips anything between them. */
void sos_read_messages(sos_span_t data, sos_end_t end, const sos_sink_t *sink);

/* Returns false if any part of the segment has been seen before. */
bool sos_stream_add(sos_stream_t *stream, const sos_segment_t *segment, const sos_sink_t *sink);

/* Gives out the unfinished message, if there is one, that `answer` from the other direction shows
 * to have arrived. `acknowledged` is that direction's TCP acknowledgement number, or NULL. */
void sos_stream_answered(sos_stream_t *stream, const sos_message_t *answer,
                         const uint32_t *acknowledged, const sos_sink_t *sink);

/* The sequence number of a segment that follows the latest. */
static inline uint32_t
sos_stream_next(const sos_stream_t *stream)
{
    return (uint32_t)stream->latest;
}

/* Whether the stream starts with something other than SIP. */
bool sos_stream_is_foreign(const sos_stream_t *stream);

void sos_stream_clear(sos_stream_t *stream);

#endif
