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

#define SOS_UNKNOWN_LENGTH SIZE_MAX

/* Returns how many bytes are still to come; unless none, the message is marked as cut. */
size_t sos_frame_stream(sos_message_t *message);

/* Drops keep-alive line ends (RFC 5626 3.5.1). */
sos_span_t sos_skip_line_ends(sos_span_t data);

/* `data` from its first start line, which may be unfinished or follow other bytes in its line;
 * empty if there is none. */
sos_span_t sos_seek_start_line(sos_span_t data);

/* The end of `data` if it could be the beginning of a start line; else empty. */
sos_span_t sos_unfinished_start_line(sos_span_t data);

/* Whether `data` is a start line, or the beginning of one that has no line end yet. */
bool sos_may_start_message(sos_span_t data);

/* Whether `data` has a whole start line that cannot be the rest of one, as "VITE sip:..." is. */
bool sos_starts_known_message(sos_span_t data);

#endif
