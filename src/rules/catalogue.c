/* The catalogue as a table.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "rules/finding.h"

const sos_rule_t sos_rules[SOS_RULE_COUNT] = {
#define RULE(id, severity, title, when, reference)                                                 \
    {#id, "sipsos.rule." #id, severity, SUBJECT, title, when, reference},
#include "rules/catalogue.def"
#undef RULE
};

const char *
sos_severity_name(sos_severity_t severity)
{
    static const char *const names[] = {"note", "warning", "error"};
    return names[severity];
}
