/* The parts of the `html` report.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SIPSOS_REPORT_HTML_H
#define SIPSOS_REPORT_HTML_H

#include "report/phrase.h"

/* Writes `format` as it is and escapes every argument. Doubles would follow the locale, so pass
 * them as sos_fixed() strings. */
void sos_html(FILE *out, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* The style sheet, for g_free(). */
char *sos_html_style(void);

void sos_html_ladder(FILE *out, wmem_allocator_t *pool, const sos_case_view_t *view);

/* The call must have a `position`. */
void sos_html_map(FILE *out, wmem_allocator_t *pool, const sos_call_view_t *call);

#endif
