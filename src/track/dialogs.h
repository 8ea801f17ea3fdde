/* Ordinary INVITE dialogs. Knowing that a dialog began as an ordinary one stops the BYE to
 * extension 112 from starting an emergency. Its first messages are held until it is answered or
 * refused, since a 380 or a later hop may yet show that it was an emergency after all.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SIPSOS_TRACK_DIALOGS_H
#define SIPSOS_TRACK_DIALOGS_H

#include "track/event.h"

typedef struct sos_held {
    struct sos_held *next;
    sos_packet_t packet;
    bool cut;
    sos_span_t bytes; /* in the same allocation */
} sos_held_t;

typedef struct {
    sos_lease_t lease;
    sos_held_t *held;
    bool answered, ended;
} sos_dialog_t;

sos_leases_t sos_dialogs_new(void);

/* `dialog` is what sos_leases_get() has for the message's Call-ID, and may be NULL. */
void sos_dialog_note(const sos_event_t *event, sos_dialog_t *dialog);
void sos_dialog_release(sos_dialog_t *dialog);

#endif
