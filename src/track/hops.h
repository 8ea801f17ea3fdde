/* An initial request on each of its hops, and which hop continues which.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SIPSOS_TRACK_HOPS_H
#define SIPSOS_TRACK_HOPS_H

#include "track/event.h"

/* Finds or makes the hop of an initial request, whose signs have been read, and ties the record to
 * it. Returns true if the hop is new. */
bool sos_hops_track(sos_event_t *event, sos_call_t *call);

/* The hop whose transaction a response, CANCEL or ACK belongs to. */
sos_hop_t *sos_hops_answered(const sos_event_t *event, const sos_call_t *call);

/* Whether the request may come from the element that `previous` entered. It does not if it comes
 * from that call's own sender, or enters the element too. */
bool sos_hop_may_relay(const sos_event_t *event, const sos_hop_t *previous);

/* Makes `hop` the continuation of `previous`. */
void sos_hop_continue(sos_hop_t *hop, sos_hop_t *previous, bool compared, bool adjacent);

/* Whether the Request-URI is the emergency number of `previous`, cut or prefixed. */
bool sos_is_damaged_number(sos_span_t uri, const sos_hop_t *previous);

#endif
