/* From records to views. Only the files behind this header read records.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SIPSOS_REPORT_BUILD_H
#define SIPSOS_REPORT_BUILD_H

#include "report/gate.h"
#include "report/view.h"

typedef struct {
    wmem_allocator_t *pool;
    sos_gate_t *gate;
} sos_builder_t;

sos_report_t *sos_report_build(const sos_report_request_t *request);
void sos_report_free(sos_report_t *report);

/* All of a call but its findings and its links to other calls. */
void sos_view_call(const sos_builder_t *builder, const sos_call_t *call, sos_call_view_t *view);

/* The locations, data and identifiers of a call. */
void sos_view_content(const sos_builder_t *builder, const sos_call_t *call, sos_call_view_t *view);

/* The call's findings, each counted once, and their counts. */
void sos_view_findings(const sos_builder_t *builder, const sos_call_t *call, sos_call_view_t *view);

sos_finding_view_t *sos_view_finding(const sos_builder_t *builder, const sos_record_t *record,
                                     const sos_finding_t *finding);
sos_registration_view_t *sos_view_registration(const sos_builder_t *builder,
                                               const sos_registration_t *registration);
sos_message_view_t *sos_view_message(const sos_builder_t *builder, const sos_record_t *record);

/* The case of its call or registration, else its own. */
uint32_t sos_case_of(const sos_record_t *record);

#endif
