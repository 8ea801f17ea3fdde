/* Fuzzes the message parser, the framing and the header syntax.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "reader_checks.h"
#include "sip/framing.h"
#include "sip/via.h"

static void
check_inside(sos_span_t whole, sos_span_t part)
{
    g_assert_true(!part.len || sos_span_range(whole, part).length == part.len);
}

static void
check_values(const sos_message_t *message, sos_header_t header)
{
    sos_span_t value;
    sos_param_t param;
    for (sos_values_t values = sos_values(message, header); sos_values_next(&values, &value);) {
        sos_address_t address = sos_address_parse(value);
        check_inside(message->headers, value);
        check_inside(value, address.uri);
        while (sos_param_next(&address.params, &param))
            check_inside(value, param.whole);
    }
}

static void
check_message(sos_span_t input, const sos_message_t *message)
{
    g_assert_true(message->raw.p == input.p && message->raw.len > 0);
    check_inside(input, message->raw);
    check_inside(message->raw, message->uri);
    check_inside(message->raw, message->headers);
    check_inside(message->raw, message->body);
    check_inside(message->headers, sos_vias(message).top.host);
    for (int header = SOS_H_OTHER + 1; header < SOS_H_COUNT; header++)
        check_values(message, (sos_header_t)header);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    sos_span_t rest = sos_span((const char *)data, size);
    bool cut = size % 2;
    sos_message_t message;
    if (sos_message_parse(&message, rest, cut)) {
        sos_frame_datagram(&message);
        check_message(rest, &message);
    }
    for (rest = sos_seek_start_line(rest); sos_message_parse(&message, rest, cut);
         rest = sos_seek_start_line(sos_span_skip(rest, message.raw.len))) {
        bool complete = sos_frame_stream(&message);
        g_assert_true(complete || message.cut);
        check_message(rest, &message);
    }
    return 0;
}
