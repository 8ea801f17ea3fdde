/* How a call went, as its caller saw it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SIPSOS_TRACK_OUTCOME_H
#define SIPSOS_TRACK_OUTCOME_H

#include "track/event.h"

/* A refusal that asks the sender to try again in another way (RFC 3261 8.1.3.5). */
bool sos_is_negotiation(sos_method_t method, unsigned status);

/* Takes a root hop when it is first seen. */
void sos_outcome_attempt(sos_hop_t *hop);

/* Takes every message of a call that is no initial request. */
void sos_outcome_note(sos_event_t *event, sos_call_t *call);

/* What the capture shows up to its last frame. */
sos_outcome_t sos_outcome_of(const sos_tracker_t *tracker, const sos_call_t *call);

/* Nothing answered the latest attempt in 32 s, and the capture would have shown it. */
bool sos_call_timed_out(const sos_tracker_t *tracker, const sos_call_t *call);

/* Since the call ended; since it began, if no end was seen. */
sos_time_t sos_call_age(const sos_call_t *call, sos_time_t now);

static inline bool
sos_call_is_pending(const sos_call_t *call)
{
    return !call->final && !call->end && !call->state->established;
}

static inline bool
sos_kind_is_emergency(sos_kind_t kind)
{
    return kind == SOS_KIND_CALL || kind == SOS_KIND_MESSAGE;
}

/* Of the address and tag in From or To. */
uint64_t sos_dialog_party(const sos_message_t *message, sos_header_t header);

#endif
