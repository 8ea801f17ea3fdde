/* Shows a record: its tree, its expert items and its tag in the Info column.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SIPSOS_WIRESHARK_TREE_H
#define SIPSOS_WIRESHARK_TREE_H

#include "wireshark/fields.h"

/* With `hindsight`, the record's call has been settled and links may point forward. */
void sipsos_show_record(packet_info *pinfo, proto_tree *tree, int proto, tvbuff_t *message,
                        const sos_record_t *record, bool hindsight);

/* The part of the tree for what the message carries. */
void sipsos_show_content(packet_info *pinfo, const sipsos_node_t *node,
                         const sos_content_t *content);

/* Where the location says the caller is, in a few words; NULL if it does not. */
const char *sipsos_describe_location(wmem_allocator_t *pool, const sos_location_t *location);

#endif
