/* Follows a capture's messages and sorts them into registrations, calls and cases.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SIPSOS_TRACK_TRACKER_H
#define SIPSOS_TRACK_TRACKER_H

#include "track/event.h"

void sos_tracker_init(sos_tracker_t *tracker, wmem_allocator_t *pool,
                      const sos_settings_t *settings);
void sos_tracker_clear(sos_tracker_t *tracker);

void sos_tracker_frame(sos_tracker_t *tracker, const sos_packet_t *packet);

/* Leaves the event with a record if the message may be of interest; track/store.h keeps it.
 * `signs` is room for the event's. */
void sos_tracker_message(sos_event_t *event, sos_signs_t *signs);

#endif
