/* Who called, and which call an address or a device belongs to.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SIPSOS_TRACK_CALLERS_H
#define SIPSOS_TRACK_CALLERS_H

#include "track/event.h"

/* `party` is From, or To where a message of the called side reveals the call. */
const sos_identity_t *sos_identities_read(wmem_allocator_t *pool, const sos_message_t *message,
                                          sos_header_t party);

/* Some name or number is in both, whatever the hosts. */
bool sos_identities_alike(const sos_identity_t *a, const sos_identity_t *b);
bool sos_identities_anonymous(const sos_identity_t *identities);

/* Makes the call the latest one for these identities and, given a hop, for its other addresses. */
void sos_callers_add(const sos_event_t *event, sos_call_t *call, const sos_identity_t *identities,
                     const sos_hop_t *hop);

typedef struct {
    sos_call_t *call;
    sos_match_t match;
} sos_callee_t;

/* The emergency call whose caller an INVITE is addressed to. */
sos_callee_t sos_callers_match(const sos_event_t *event);

/* Takes a 3xx to an emergency call, and knows the INVITE with which its caller follows that. */
void sos_callers_add_redirect(const sos_event_t *event);
bool sos_callers_follow_redirect(const sos_event_t *event);

/* The latest call of this caller or device, if it failed or was redirected a moment ago. */
sos_call_t *sos_callers_failed(const sos_event_t *event, const sos_identity_t *identities,
                               uint64_t instance_key);

#endif
