/* Where a message ends.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "sip/framing.h"

#include <glib.h>

#include "sip/limits.h"

sos_span_t
sos_skip_line_ends(sos_span_t data)
{
    while (data.len && (data.p[0] == '\r' || data.p[0] == '\n'))
        data = sos_span_skip(data, 1);
    return data;
}

static bool
begins_word(sos_span_t data, const char *word)
{
    size_t len = strlen(word);
    return !memcmp(data.p, word, MIN(data.len, len)) && (data.len <= len || data.p[len] == ' ');
}

bool
sos_may_start_message(sos_span_t data)
{
    if (!data.len || !g_ascii_isalpha(data.p[0]))
        return false;
    if (sos_span_find(data, '\n'))
        return sos_is_start_line(data);
    for (int method = SOS_M_OTHER + 1; method < SOS_M_COUNT; method++) {
        if (begins_word(data, sos_method_name((sos_method_t)method)))
            return true;
    }
    return begins_word(data, "SIP/2.0");
}

sos_span_t
sos_seek_start_line(sos_span_t data)
{
    const char *end = sos_span_end(data);
    while (data.len && !(g_ascii_isupper(data.p[0]) && sos_may_start_message(data)))
        sos_span_line(&data);
    return data.len ? data : sos_span(end, 0);
}

static void
end_body(sos_message_t *message, size_t len)
{
    size_t start = (size_t)(message->body.p - message->raw.p);
    message->body.len = len;
    message->raw.len = start + len;
    message->oversized = message->raw.len > SOS_MAX_MESSAGE_BYTES;
    if (message->oversized) {
        message->body.len = start < SOS_MAX_MESSAGE_BYTES ? SOS_MAX_MESSAGE_BYTES - start : 0;
        message->cut = true;
    }
}

/* Returns false if there is no Content-Length to go by. */
static bool
declared_length(sos_message_t *message, uint32_t *length)
{
    if (!sos_has_header(message, SOS_H_CONTENT_LENGTH))
        return false;
    if (sos_span_to_uint(sos_header(message, SOS_H_CONTENT_LENGTH), length))
        return true;
    message->length = SOS_LENGTH_INVALID;
    return false;
}

static bool
is_padding(sos_span_t s)
{
    while (s.len && (sos_is_space(s.p[0]) || s.p[0] == '\0'))
        s = sos_span_skip(s, 1);
    return s.len == 0;
}

/* Takes the body up to `available` if that is more than the declared length and padding. */
static void
end_declared_body(sos_message_t *message, size_t declared, size_t available)
{
    bool runs_on = sos_has_header(message, SOS_H_CONTENT_TYPE) &&
                   !is_padding(sos_span(message->body.p + declared, available - declared));
    if (runs_on)
        message->length = SOS_LENGTH_SHORT;
    else
        message->cut = false;
    end_body(message, runs_on ? available : declared);
}

void
sos_frame_datagram(sos_message_t *message)
{
    uint32_t declared = 0;
    bool known = declared_length(message, &declared) && message->headers_whole;
    if (known && declared <= message->body.len) {
        end_declared_body(message, declared, message->body.len);
        return;
    }
    if (known && !message->cut)
        message->length = SOS_LENGTH_LONG;
    end_body(message, message->body.len);
}

/* A Content-Length that is too large swallows the start of the next message. Only bodies in which
 * no line can look like a start line are searched, so message/sip and free text are safe. */
static sos_span_t
swallowed(const sos_message_t *message, size_t declared)
{
    sos_span_t type = sos_value_token(sos_header(message, SOS_H_CONTENT_TYPE), NULL);
    sos_span_t rest = message->body;
    const char *end = rest.p + MIN(declared, rest.len);

    if (sos_span_starts(type, "multipart/")) {
        const char *after_close = NULL;
        while (rest.len && rest.p < end) {
            sos_span_t line = sos_span_line(&rest);
            if (line.len > 4 && !memcmp(line.p, "--", 2) && !after_close &&
                sos_span_ends(line, "--") && sos_may_start_message(sos_skip_line_ends(rest)))
                after_close = sos_skip_line_ends(rest).p;
        }
        return after_close && after_close < end ? sos_span_between(after_close, end) : SOS_NO_SPAN;
    }
    if (type.len && !sos_span_ends(type, "/sdp") && !sos_span_ends(type, "+xml"))
        return SOS_NO_SPAN;
    return sos_seek_start_line(sos_span_between(rest.p, end));
}

static size_t
length_to_next_message(sos_span_t body, size_t from)
{
    return (size_t)(sos_seek_start_line(sos_span_skip(body, from)).p - body.p);
}

bool
sos_frame_stream(sos_message_t *message)
{
    uint32_t declared = 0;
    sos_span_t body = message->body;
    if (message->headers_whole && !declared_length(message, &declared)) {
        end_body(message, length_to_next_message(body, 0));
        return true;
    }

    sos_span_t next = declared ? swallowed(message, declared) : SOS_NO_SPAN;
    if (next.len) {
        message->length = SOS_LENGTH_LONG;
        message->cut = false;
        end_body(message, (size_t)(next.p - body.p));
        return true;
    }
    if (!message->headers_whole || declared > body.len) {
        message->cut = true;
        end_body(message, body.len);
        return false;
    }
    end_declared_body(message, declared, length_to_next_message(body, declared));
    return true;
}
