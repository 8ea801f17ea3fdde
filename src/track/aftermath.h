/* What should not follow an emergency registration: subscriptions and third-party REGISTERs.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SIPSOS_TRACK_AFTERMATH_H
#define SIPSOS_TRACK_AFTERMATH_H

#include "track/event.h"

/* Takes every SUBSCRIBE and every response to one. */
void sos_track_subscribe(sos_event_t *event);

/* Takes a REGISTER whose From is not the user that it registers. */
void sos_track_third_party(sos_event_t *event, uint64_t user_key, const sos_uri_t *from);

bool sos_is_reg_event(const sos_message_t *message);

#endif
