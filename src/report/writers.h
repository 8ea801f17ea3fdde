/* One writer a format. They see the views and never a record, so they cannot get round the gate.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SIPSOS_REPORT_WRITERS_H
#define SIPSOS_REPORT_WRITERS_H

#include "report/view.h"

void sos_write_calls(FILE *out, const sos_report_t *report);
void sos_write_findings(FILE *out, const sos_report_t *report);
void sos_write_json(FILE *out, const sos_report_t *report);
void sos_write_csv(FILE *out, const sos_report_t *report);
void sos_write_geojson(FILE *out, const sos_report_t *report);
void sos_write_html(FILE *out, const sos_report_t *report);

#endif
