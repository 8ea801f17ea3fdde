/* Keeps records, by frame and in the story.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SIPSOS_TRACK_STORE_H
#define SIPSOS_TRACK_STORE_H

#include "track/event.h"

void sos_store_keep(sos_event_t *event);

/* If the same bytes went between the same addresses before, keeps a copy of that record, less its
 * findings, as the event's and returns true. */
bool sos_store_copy_repeat(sos_event_t *event);

#endif
