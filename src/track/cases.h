/* Ties a new call to what came before it: a registration, a failed attempt, the call that it
 * returns.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SIPSOS_TRACK_CASES_H
#define SIPSOS_TRACK_CASES_H

#include "track/callers.h"

/* Takes a callback before any of its messages. `callee` may be empty. */
void sos_case_tie_callback(const sos_event_t *event, sos_call_t *callback, sos_callee_t callee);

/* For one that has turned out to be an emergency call itself. */
void sos_case_untie_callback(sos_call_t *callback);

/* Looks for the attempt that failed before this call. */
void sos_case_tie_retry(const sos_event_t *event, sos_call_t *call, uint64_t instance_key);

/* Takes the call's first hop. */
void sos_case_introduce(const sos_event_t *event, sos_call_t *call);

/* Gives the call its case, once. */
void sos_case_assign(sos_tracker_t *tracker, sos_call_t *call);

#endif
