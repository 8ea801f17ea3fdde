/* What there is to say about a call or registration, in words that the terminal report and the
 * page share.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SIPSOS_REPORT_FACTS_H
#define SIPSOS_REPORT_FACTS_H

#include "report/phrase.h"

typedef enum {
    SOS_TONE_PLAIN,
    SOS_TONE_GOOD,
    SOS_TONE_BAD,
} sos_tone_t;

typedef struct sos_fact {
    struct sos_fact *next;
    const char *label; /* "" continues the fact before it */
    const char *text;
    sos_tone_t tone;
} sos_fact_t;

typedef struct {
    wmem_allocator_t *pool;
    const char *title;   /* "Emergency call 1 (sos.police)" */
    const char *verdict; /* "answered" */
    sos_tone_t tone;
    sos_fact_t *first, *last;
} sos_facts_t;

/* With the title and verdict alone. */
sos_facts_t sos_event_headline(wmem_allocator_t *pool, const sos_event_t *event);

/* No list in them grows with the capture: a long one ends in "and N more". */
sos_facts_t sos_event_facts(wmem_allocator_t *pool, const sos_event_t *event);

/* For the files that write facts. A NULL text adds nothing. */
void sos_fact_add(sos_facts_t *facts, const char *label, sos_tone_t tone, const char *text);
void sos_fact_more(sos_facts_t *facts, unsigned count, const char *noun);
void sos_location_facts(sos_facts_t *facts, const sos_call_view_t *call);
void sos_data_facts(sos_facts_t *facts, const sos_call_view_t *call);

#endif
