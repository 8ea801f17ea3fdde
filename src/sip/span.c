/* Pointer-and-length views of packet bytes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "sip/span.h"

bool
sos_span_starts(sos_span_t s, const char *prefix)
{
    for (size_t i = 0; prefix[i]; i++) {
        if (i >= s.len || sos_lower(s.p[i]) != sos_lower(prefix[i]))
            return false;
    }
    return s.p != NULL;
}

bool
sos_span_is(sos_span_t s, const char *text)
{
    return sos_span_starts(s, text) && strlen(text) == s.len;
}

bool
sos_span_ends(sos_span_t s, const char *suffix)
{
    size_t len = strlen(suffix);
    return len <= s.len && sos_span_starts(sos_span_skip(s, s.len - len), suffix);
}

const char *
sos_span_search(sos_span_t s, const char *text)
{
    char first = sos_lower(text[0]);
    for (size_t i = 0; i < s.len; i++) {
        if (sos_lower(s.p[i]) == first && sos_span_starts(sos_span_skip(s, i), text))
            return s.p + i;
    }
    return NULL;
}

bool
sos_span_equal(sos_span_t a, sos_span_t b)
{
    return a.len == b.len && (a.len == 0 || memcmp(a.p, b.p, a.len) == 0);
}

bool
sos_span_equal_nocase(sos_span_t a, sos_span_t b)
{
    if (a.len != b.len)
        return false;
    for (size_t i = 0; i < a.len; i++) {
        if (sos_lower(a.p[i]) != sos_lower(b.p[i]))
            return false;
    }
    return true;
}

sos_span_t
sos_span_trim(sos_span_t s)
{
    while (s.len && sos_is_space(s.p[0])) {
        s.p++;
        s.len--;
    }
    while (s.len && sos_is_space(s.p[s.len - 1]))
        s.len--;
    return s;
}

sos_span_t
sos_span_unwrap(sos_span_t s, char open, char close)
{
    if (s.len >= 2 && s.p[0] == open && s.p[s.len - 1] == close)
        return sos_span(s.p + 1, s.len - 2);
    return s;
}

sos_span_t
sos_span_cut(sos_span_t *rest, char c)
{
    sos_span_t whole = *rest;
    const char *at = sos_span_find(whole, c);
    if (!at) {
        *rest = SOS_NO_SPAN;
        return whole;
    }
    *rest = sos_span_between(at + 1, whole.p + whole.len);
    return sos_span_between(whole.p, at);
}

sos_span_t
sos_span_line(sos_span_t *rest)
{
    sos_span_t line = sos_span_cut(rest, '\n');
    if (line.len && line.p[line.len - 1] == '\r')
        line.len--;
    return line;
}

bool
sos_span_to_uint(sos_span_t s, uint32_t *value)
{
    uint64_t sum = 0;
    if (!s.len)
        return false;
    for (size_t i = 0; i < s.len; i++) {
        if (s.p[i] < '0' || s.p[i] > '9')
            return false;
        sum = sum * 10 + (uint64_t)(s.p[i] - '0');
        if (sum > UINT32_MAX)
            sum = UINT32_MAX;
    }
    *value = (uint32_t)sum;
    return true;
}

sos_range_t
sos_span_range(sos_span_t whole, sos_span_t part)
{
    uintptr_t offset = (uintptr_t)part.p - (uintptr_t)whole.p;
    if (!part.p || offset > whole.len || part.len > whole.len - offset)
        return SOS_NO_RANGE;
    return (sos_range_t){(uint32_t)offset, (uint32_t)part.len};
}

uint64_t
sos_span_hash(uint64_t seed, sos_span_t s)
{
    uint64_t hash = sos_hash_number(seed, s.len);
    uint64_t word = 0;
    size_t i = 0;
    for (; i + sizeof word <= s.len; i += sizeof word) {
        memcpy(&word, s.p + i, sizeof word);
        hash = sos_hash_number(hash, word);
    }
    for (word = 0; i < s.len; i++)
        word = word << 8 | (uint8_t)s.p[i];
    return sos_hash_number(hash, word);
}
