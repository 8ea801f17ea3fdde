/* Decides whether a message with an unknown Call-ID starts a call, and of which kind.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SIPSOS_TRACK_RECOGNISE_H
#define SIPSOS_TRACK_RECOGNISE_H

#include "track/callers.h"

typedef struct {
    sos_kind_t kind; /* SOS_KIND_OTHER if it starts none */
    sos_callee_t callee;
    sos_header_t caller; /* From; To if the message is the called side's */
    bool by_response;    /* only a 380 says so */
} sos_recognition_t;

/* May find that an INVITE with a To tag is an initial one, and read the event's signs into `signs`.
 */
sos_recognition_t sos_recognise(sos_event_t *event, sos_signs_t *signs);

/* Whether the event, which has been opened, is a 380 that says "emergency". */
bool sos_says_emergency(const sos_event_t *event);

#endif
