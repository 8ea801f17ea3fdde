/* What a check is given and how it reports. To add a rule: a row in catalogue.def, a REPORT()
 * in the file for its subject, and a scenario.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SIPSOS_RULES_CHECK_H
#define SIPSOS_RULES_CHECK_H

#include "rules/finding.h"
#include "track/event.h"

typedef struct {
    sos_tracker_t *tracker;
    wmem_allocator_t *scratch;
    sos_record_t *record;
    const sos_call_t *call; /* may be NULL */
    const sos_hop_t *hop;   /* NULL unless the message is an initial request of a call */
    /* NULL in hindsight. */
    const sos_event_t *event;
    const sos_message_t *message;
    const sos_content_t *content; /* never NULL with an event */
} sos_check_t;

/* The wording says what was seen and what was expected. Packet text goes through sos_quote(). */
#define REPORT(check, id, at, ...) sos_report(check, SOS_RULE_##id, at, __VA_ARGS__)
sos_finding_t *sos_report(const sos_check_t *check, sos_rule_id_t rule, sos_range_t at,
                          const char *format, ...) G_GNUC_PRINTF(4, 5);

#define HAS_FINDING(record, id) sos_has_finding(record, SOS_RULE_##id)
bool sos_has_finding(const sos_record_t *record, sos_rule_id_t rule);

static inline const char *
sos_quote(const sos_check_t *check, sos_span_t text)
{
    return sos_private(check->scratch, text);
}

static inline const char *
sos_quote_text(const sos_check_t *check, const char *text)
{
    return sos_private(check->scratch, sos_span_of(text));
}

static inline sos_range_t
sos_at(const sos_check_t *check, sos_span_t part)
{
    return sos_message_range(check->message, part);
}

static inline sos_range_t
sos_at_header(const sos_check_t *check, sos_header_t header)
{
    return sos_at(check, sos_header(check->message, header));
}

/* The first INVITE of an emergency call, which is where the caller's own doing shows. */
bool sos_is_first_invite(const sos_check_t *check);

/* An initial request of an emergency call or message, on any hop. */
bool sos_is_emergency_request(const sos_check_t *check);

/* Part of a registration, call, message or marked callback; a possible callback is only a guess. */
bool sos_is_in_story(const sos_check_t *check);

/* Reports the LIMIT among the faults of a reader whose input was `extent`. */
void sos_check_limit(const sos_check_t *check, const sos_fault_t *faults, sos_extent_t extent);

/* One for each subject, in the order in which they run: a later one may leave a fault to an
 * earlier, more specific finding. */
void sos_check_registration(const sos_check_t *check);
void sos_check_markers(const sos_check_t *check);
void sos_check_hop(const sos_check_t *check);
void sos_check_addressing(const sos_check_t *check);
void sos_check_egruu(const sos_check_t *check);
void sos_check_callback(const sos_check_t *check);
void sos_check_body(const sos_check_t *check);
void sos_check_location(const sos_check_t *check);
void sos_check_ecall(const sos_check_t *check);
void sos_check_data(const sos_check_t *check);
void sos_check_outcome(const sos_check_t *check);

/* Findings that rest on something never coming. `check` has a call and no record. */
void sos_check_hindsight(const sos_check_t *check);

#endif
