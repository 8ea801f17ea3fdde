/* What sipsos adds to Wireshark besides its tree.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/frontends.h"

void
sipsos_register_frontends(void)
{
    sipsos_register_reports();
    sipsos_register_table();
    sipsos_register_conversation_filter();
}
