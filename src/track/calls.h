/* Calls, messages and callbacks: everything under one Call-ID.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SIPSOS_TRACK_CALLS_H
#define SIPSOS_TRACK_CALLS_H

#include "track/event.h"

/* Takes every message but REGISTER and its responses. `signs` is room for the event's. */
void sos_track_call(sos_event_t *event, sos_signs_t *signs);

#endif
