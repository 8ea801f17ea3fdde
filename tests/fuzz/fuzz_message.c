/* Fuzzes the message parser, the framing and the header syntax.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "reader_checks.h"
#include "sip/framing.h"
#include "sip/stream.h"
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

static void
take(void *context G_GNUC_UNUSED, const sos_message_t *message)
{
    check_message(message->raw, message);
}

/* The input's own bytes decide where it is split, and which segments are cut, lost or late. */
static void
check_stream(sos_span_t input)
{
    const sos_sink_t sink = {take, NULL};
    sos_stream_t stream = {0};
    sos_segment_t late = {0, SOS_NO_SPAN, 0};
    uint32_t sequence = UINT32_MAX - 300;
    while (input.len) {
        unsigned choice = (uint8_t)input.p[0];
        size_t len = MIN(input.len, choice % 97 + 1);
        uint32_t missing = choice % 13 ? 0 : (uint32_t)len / 2;
        sos_segment_t segment = {sequence, sos_span(input.p, len - missing), missing};
        if (choice % 7)
            sos_stream_add(&stream, &segment, &sink);
        if (late.bytes.len && choice % 3 == 0)
            sos_stream_add(&stream, &late, &sink);
        if (choice % 7 == 0)
            late = segment;
        sequence += (uint32_t)len;
        input = sos_span_skip(input, len);
    }
    sos_stream_clear(&stream);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    sos_span_t input = sos_span((const char *)data, size);
    sos_message_t message;
    if (sos_message_parse(&message, input, size % 2)) {
        sos_frame_datagram(&message);
        check_message(input, &message);
    }
    sos_read_messages(input, (sos_end_t)(size % 4), &(sos_sink_t){take, NULL});
    check_stream(input);
    return 0;
}
