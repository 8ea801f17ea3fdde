/* Feeds the messages of each frame to the analysis, once. The stock SIP dissector finds and
 * reassembles nearly all of them. It loses those that follow a keep-alive or a message that it
 * cannot dissect, and those whose start line it rejects, so these are picked up here.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SIPSOS_WIRESHARK_FEED_H
#define SIPSOS_WIRESHARK_FEED_H

#include <epan/packet.h>

#include "rules/analysis.h"

typedef struct {
    sos_analysis_t *analysis;
    GHashTable *tails; /* the unfinished message at the end of each TCP direction */
} sipsos_feed_t;

sipsos_feed_t sipsos_feed_new(const sos_settings_t *settings);
void sipsos_feed_free(sipsos_feed_t *feed);

/* Returns whether the frame has a record. `tree` may be NULL. */
bool sipsos_feed_frame(sipsos_feed_t *feed, packet_info *pinfo, proto_tree *tree);

#endif
