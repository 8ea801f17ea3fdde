/* What the tests of the body readers share.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SIPSOS_UNIT_READING_H
#define SIPSOS_UNIT_READING_H

#include "body/source.h"

#define BYTES(literal) sos_span(literal, sizeof(literal) - 1)

/* Everything here lives until run_reading_tests() returns. */
wmem_allocator_t *reading_pool(void);
const sos_source_t *source_of_bytes(sos_span_t data);
const sos_source_t *source_of(const char *text);
const char *formatted(const char *format, ...) G_GNUC_PRINTF(1, 2);
const char *repeated(const char *text, size_t times);
const char *replaced(const char *text, const char *old, const char *replacement);
const char *string_of(sos_span_t s);

/* What `at` highlights in `text`. */
const char *highlighted(const char *text, sos_range_t at);

/* One line a fault, such as "limit: the wording"; empty if there is none. */
const char *fault_lines(const sos_fault_t *faults);

#define assert_no_fault(faults) g_assert_cmpstr(fault_lines(faults), ==, "")

/* There is just one fault, and its line matches the glob `pattern`. */
#define assert_fault(faults, pattern)                                                              \
    do {                                                                                           \
        const char *lines = fault_lines(faults);                                                   \
        if (strchr(lines, '\n') || !g_pattern_match_simple(pattern, lines))                        \
            g_assert_cmpstr(lines, ==, pattern);                                                   \
    } while (0)

int run_reading_tests(void);

#endif
