/* What goes on inside a call: its media, hold, and the exchange of eCall data.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SIPSOS_TRACK_SESSION_H
#define SIPSOS_TRACK_SESSION_H

#include "track/event.h"

/* Takes every message of a call, after its hop and outcome are known. */
void sos_session_note(sos_event_t *event, sos_call_t *call);

#endif
