/* The contacts in a registration event document (RFC 3680 5.1).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SIPSOS_BODY_REGINFO_H
#define SIPSOS_BODY_REGINFO_H

#include "body/source.h"

typedef struct sos_reg_contact {
    struct sos_reg_contact *next;
    sos_text_t uri;
} sos_reg_contact_t;

typedef struct {
    sos_reg_contact_t *contacts;
    sos_fault_t *faults; /* MALFORMED, LIMIT */
} sos_reginfo_t;

sos_reginfo_t *sos_reginfo_read(const sos_source_t *source);

#endif
