/* How a check reports.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "rules/check.h"

#include "track/outcome.h"

/* Of one rule on one message. More would say nothing new. */
#define MAX_ALIKE 8

/* A retransmission, the next hop and the request after a challenge show the same fault again. */
static bool
is_repeat(const sos_check_t *check, sos_rule_id_t rule, const char *wording)
{
    sos_index_t *index = &check->tracker->index;
    uint64_t key = sos_span_hash(check->event->call_key, check->event->to.uri);
    key = sos_span_hash(sos_hash_number(key, rule), sos_span_of(wording));
    bool seen = sos_index_get(index, SOS_KEY_FINDING, key) != NULL;
    sos_index_put(index, SOS_KEY_FINDING, key, check->record);
    return seen;
}

sos_finding_t *
sos_report(const sos_check_t *check, sos_rule_id_t rule, sos_range_t at, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    const char *wording = wmem_strdup_vprintf(check->scratch, format, args);
    va_end(args);

    sos_finding_t **link = &check->record->findings;
    for (int alike = 0; *link; link = &(*link)->next) {
        if ((*link)->rule == &sos_rules[rule] &&
            (++alike == MAX_ALIKE || !strcmp((*link)->wording, wording)))
            return *link;
    }
    *link = wmem_new(check->tracker->pool, sos_finding_t);
    **link = (sos_finding_t){
        .rule = &sos_rules[rule],
        .wording = wmem_strdup(check->tracker->pool, wording),
        .at = at,
        .hindsight = !check->event,
        .repeat = check->event && is_repeat(check, rule, wording),
    };
    return *link;
}

bool
sos_has_finding(const sos_record_t *record, sos_rule_id_t rule)
{
    const sos_finding_t *finding = record->findings;
    while (finding && finding->rule != &sos_rules[rule])
        finding = finding->next;
    return finding != NULL;
}

bool
sos_is_emergency_request(const sos_check_t *check)
{
    return check->hop && sos_kind_is_emergency(check->record->kind);
}

bool
sos_is_first_invite(const sos_check_t *check)
{
    return check->hop && check->hop == check->call->hops && check->record->kind == SOS_KIND_CALL;
}

bool
sos_is_in_story(const sos_check_t *check)
{
    return check->record->kind != SOS_KIND_OTHER &&
           check->record->kind != SOS_KIND_POSSIBLE_CALLBACK;
}

void
sos_check_limit(const sos_check_t *check, const sos_fault_t *faults, sos_extent_t extent)
{
    const sos_fault_t *fault = sos_fault_find(faults, SOS_FAULT_LIMIT);
    if (fault)
        REPORT(check, limit, sos_locate(extent, fault->at), "Not all of the body was read: %s",
               fault->wording);
}
