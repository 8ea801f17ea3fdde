/* %-escapes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "sip/escape.h"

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
