/* SIP and tel URIs.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "sip/uri.h"

#include <wsutil/inet_addr.h>

#include "sip/escape.h"
#include "sip/header.h"

/* More parameters than this are not compared, which keeps the comparison linear. */
#define MAX_COMPARED_PARAMS 32

static sos_scheme_t
take_scheme(sos_span_t *rest)
{
    if (sos_escaped_take(rest, "sip:"))
        return SOS_SCHEME_SIP;
    if (sos_escaped_take(rest, "sips:"))
        return SOS_SCHEME_SIPS;
    return sos_escaped_take(rest, "tel:") ? SOS_SCHEME_TEL : SOS_SCHEME_OTHER;
}

static void
split_host_port(sos_uri_t *uri, sos_span_t text)
{
    const char *bracket = text.len && text.p[0] == '[' ? sos_span_find(text, ']') : NULL;
    uri->port = bracket ? sos_span_between(bracket, sos_span_end(text)) : text;
    uri->host = sos_span_between(text.p, sos_span_end(sos_span_cut(&uri->port, ':')));
}

sos_uri_t
sos_uri_parse(sos_span_t text)
{
    sos_uri_t uri = {SOS_SCHEME_SIP, SOS_NO_SPAN, SOS_NO_SPAN,
                     SOS_NO_SPAN,    SOS_NO_SPAN, SOS_NO_SPAN};
    if (text.len >= 4 && !memcmp(text.p, "sip:", 4))
        text = sos_span_skip(text, 4);
    else
        uri.scheme = take_scheme(&text);

    /* The user part may hold ";" and "?", so "@" comes first. */
    if (uri.scheme != SOS_SCHEME_OTHER && sos_span_find(text, '@'))
        uri.user = sos_span_cut(&text, '@');
    uri.headers = text;
    uri.params = sos_span_cut(&uri.headers, '?');
    sos_span_t first = sos_span_trim(sos_span_cut(&uri.params, ';'));

    if (uri.scheme == SOS_SCHEME_OTHER)
        uri.host = first;
    else if (uri.scheme == SOS_SCHEME_TEL && !uri.user.p)
        uri.user = first;
    else
        split_host_port(&uri, first);
    return uri;
}

bool
sos_has_scheme(sos_span_t text)
{
    sos_span_t scheme = sos_span_cut(&text, ':');
    for (size_t i = 0; i < scheme.len; i++) {
        char c = scheme.p[i];
        if (!g_ascii_isalpha(c) &&
            (!i || !(g_ascii_isdigit(c) || c == '+' || c == '-' || c == '.')))
            return false;
    }
    return scheme.len && text.len;
}

sos_span_t
sos_uri_name(const sos_uri_t *uri)
{
    sos_span_t name = uri->user;
    for (size_t i = 0; i < name.len; i++) {
        if (name.p[i] == ';' || name.p[i] == ':')
            return sos_span(name.p, i);
    }
    return name;
}

bool
sos_uri_has_domain(const sos_uri_t *uri)
{
    if (uri->scheme == SOS_SCHEME_OTHER || !uri->host.len || uri->host.p[0] == '[')
        return false;
    for (size_t i = 0; i < uri->host.len; i++) {
        if (g_ascii_isalpha(uri->host.p[i]))
            return true;
    }
    return false;
}

/* Hashes the decoded text a word at a time. `fold` is ORed into each word, which for letters is to
 * ignore their case. An escaped character from `reserved` differs from the plain one. */
static uint64_t
text_key(sos_span_t text, uint64_t fold, const char *reserved)
{
    uint64_t key = 0;
    uint64_t word = 0;
    bool plain = !sos_span_find(text, '%');
    for (; plain && text.len >= sizeof word;
         text = sos_span(text.p + sizeof word, text.len - sizeof word)) {
        memcpy(&word, text.p, sizeof word);
        key = sos_hash_number(key, GUINT64_FROM_LE(word) | fold);
    }

    unsigned filled = 0;
    for (word = 0; text.len;) {
        bool escaped = text.p[0] == '%';
        char c = sos_escaped_next(&text);
        if (escaped && c && strchr(reserved, c))
            key++;
        word |= (uint64_t)(uint8_t)c << 8 * filled;
        if (++filled == sizeof word) {
            key = sos_hash_number(key, word | fold);
            word = filled = 0;
        }
    }
    return sos_hash_number(sos_hash_number(key, word | fold), filled);
}

uint64_t
sos_value_key(sos_span_t value)
{
    return text_key(value, UINT64_C(0x2020202020202020), "");
}

static uint64_t
user_key(sos_span_t user)
{
    return text_key(user, 0, ";/?:@&=+$,");
}

/* IPv6 references are compared as addresses (RFC 5954 4.2). */
static uint64_t
host_key(sos_span_t host)
{
    char text[WS_INET6_ADDRSTRLEN] = "";
    ws_in6_addr address;
    sos_span_t inner = sos_span_unwrap(host, '[', ']');
    if (inner.len < host.len && inner.len < sizeof text) {
        memcpy(text, inner.p, inner.len);
        if (ws_inet_pton6(text, &address))
            return sos_span_hash(0, sos_span((const char *)&address, sizeof address));
    }
    if (host.len && host.p[host.len - 1] == '.')
        host.len--;
    return sos_value_key(host);
}

uint64_t
sos_uri_user_key(const sos_uri_t *uri)
{
    return sos_hash_number(user_key(uri->user), host_key(uri->host));
}

static bool
must_be_in_both(const sos_param_t *param)
{
    static const char *const names[] = {"transport", "user", "ttl", "method", "maddr"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        if (sos_param_is(param, names[i]))
            return true;
    }
    return false;
}

static uint64_t
key_of(const sos_uri_t *uri, bool with_gr)
{
    uint64_t key = sos_hash_number(sos_uri_user_key(uri), uri->scheme);
    uint64_t params = 0; /* a sum, since their order is free */
    sos_span_t rest = uri->params;
    sos_param_t param;
    while (sos_param_next(&rest, &param)) {
        if (must_be_in_both(&param) || (with_gr && sos_param_is(&param, "gr")))
            params += sos_value_key(param.whole);
    }
    for (rest = uri->headers; rest.len;)
        params += sos_value_key(sos_span_cut(&rest, '&'));
    return sos_hash_number(sos_span_hash(key, uri->port), params);
}

uint64_t
sos_uri_key(const sos_uri_t *uri)
{
    return key_of(uri, true);
}

static bool
agrees(const sos_param_t *param, sos_span_t others)
{
    sos_param_t other;
    uint64_t name = sos_value_key(param->name);
    for (int n = 0; n < MAX_COMPARED_PARAMS && sos_param_next(&others, &other); n++) {
        if (sos_value_key(other.name) == name)
            return sos_value_key(other.value) == sos_value_key(param->value);
    }
    return true;
}

bool
sos_uri_equal(const sos_uri_t *a, const sos_uri_t *b)
{
    sos_span_t rest = a->params;
    sos_param_t param;
    if (key_of(a, false) != key_of(b, false))
        return false;
    for (int n = 0; n < MAX_COMPARED_PARAMS && sos_param_next(&rest, &param); n++) {
        if (!agrees(&param, b->params))
            return false;
    }
    return true;
}
