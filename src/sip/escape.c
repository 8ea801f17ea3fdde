/* %-escapes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "sip/escape.h"

bool
sos_escaped_take(sos_span_t *rest, const char *prefix)
{
    sos_span_t s = *rest;
    for (; *prefix; prefix++) {
        if (!s.len || sos_lower(sos_escaped_next(&s)) != sos_lower(*prefix))
            return false;
    }
    *rest = s;
    return true;
}

bool
sos_escaped_is(sos_span_t s, const char *text)
{
    return sos_escaped_take(&s, text) && s.len == 0;
}

sos_span_t
sos_unescape(wmem_allocator_t *pool, sos_span_t s)
{
    if (!sos_span_find(s, '%'))
        return s;
    char *plain = wmem_alloc(pool, s.len);
    size_t len = 0;
    while (s.len)
        plain[len++] = sos_escaped_next(&s);
    return sos_span(plain, len);
}
