/* Where a message ends (RFC 3261 18.3), also when its Content-Length is wrong.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SIPSOS_SIP_FRAMING_H
#define SIPSOS_SIP_FRAMING_H

#include "sip/message.h"

/* Each takes a message fresh from sos_message_parse() and trims `raw` and `body` to its end. */

/* The transport has delimited it: UDP, SCTP, WebSocket. */
void sos_frame_datagram(sos_message_t *message);

/* Returns false, with the message marked as cut, if the rest of it is still to come. */
bool sos_frame_stream(sos_message_t *message);

/* Drops keep-alive line ends (RFC 5626 3.5.1). */
sos_span_t sos_skip_line_ends(sos_span_t data);

/* `data` from its first line that starts a message; empty if none does. */
sos_span_t sos_seek_start_line(sos_span_t data);

/* Whether `data` is a start line, or the beginning of one that has no line end yet. */
bool sos_may_start_message(sos_span_t data);

#endif
