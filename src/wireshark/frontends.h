/* What sipsos adds to Wireshark besides its tree: reports, a table and a conversation filter.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SIPSOS_WIRESHARK_FRONTENDS_H
#define SIPSOS_WIRESHARK_FRONTENDS_H

/* Registers all three. */
void sipsos_register_frontends(void);

void sipsos_register_reports(void);
void sipsos_register_table(void);
void sipsos_register_conversation_filter(void);

#endif
