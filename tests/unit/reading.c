/* What the tests of the body readers share.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "reading.h"

static wmem_allocator_t *pool;

wmem_allocator_t *
reading_pool(void)
{
    if (!pool)
        pool = wmem_allocator_new(WMEM_ALLOCATOR_SIMPLE);
    return pool;
}

/* The copy has no terminator, so the sanitizer catches a reader that relies on one. */
const sos_source_t *
source_of_bytes(sos_span_t data)
{
    sos_source_t *source = wmem_new0(reading_pool(), sos_source_t);
    source->pool = source->scratch = pool;
    source->data = sos_span(wmem_memdup(pool, data.p, data.len), data.len);
    return source;
}

const sos_source_t *
source_of(const char *text)
{
    return source_of_bytes(sos_span_of(text));
}

static const char *
adopted(char *text)
{
    const char *copy = wmem_strdup(reading_pool(), text);
    g_free(text);
    return copy;
}

const char *
formatted(const char *format, ...)
{
    va_list args;
    va_start(args, format);
    char *text = g_strdup_vprintf(format, args);
    va_end(args);
    return adopted(text);
}

const char *
repeated(const char *text, size_t times)
{
    GString *result = g_string_new(NULL);
    for (size_t i = 0; i < times; i++)
        g_string_append(result, text);
    return adopted(g_string_free(result, FALSE));
}

const char *
replaced(const char *text, const char *old, const char *replacement)
{
    g_assert_nonnull(strstr(text, old));
    char **pieces = g_strsplit(text, old, -1);
    char *result = g_strjoinv(replacement, pieces);
    g_strfreev(pieces);
    return adopted(result);
}

const char *
string_of(sos_span_t s)
{
    return s.p ? wmem_strndup(reading_pool(), s.p, s.len) : NULL;
}

const char *
highlighted(const char *text, sos_range_t at)
{
    return string_of(sos_span(text + at.offset, at.length));
}

const char *
fault_lines(const sos_fault_t *faults)
{
    static const char *const kinds[] = {
        [SOS_FAULT_MALFORMED] = "malformed",
        [SOS_FAULT_NONCONFORMING] = "nonconforming",
        [SOS_FAULT_INVALID] = "invalid",
        [SOS_FAULT_LIMIT] = "limit",
    };
    const char *lines = "";
    for (; faults; faults = faults->next)
        lines = formatted("%s%s: %s%s", lines, kinds[faults->kind], faults->wording,
                          faults->next ? "\n" : "");
    return lines;
}

int
run_reading_tests(void)
{
    int status = g_test_run();
    wmem_destroy_allocator(reading_pool());
    return status;
}
