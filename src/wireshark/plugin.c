/* The entry points that Wireshark looks up; the plugin exports nothing else.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <gmodule.h>

#include "packet-sip-sos.h"
#include "wireshark/compat.h"

G_MODULE_EXPORT const char plugin_version[] = SIPSOS_VERSION;
G_MODULE_EXPORT const int plugin_want_major = WIRESHARK_VERSION_MAJOR;
G_MODULE_EXPORT const int plugin_want_minor = WIRESHARK_VERSION_MINOR;

G_MODULE_EXPORT void plugin_register(void);

void
plugin_register(void)
{
    static const proto_plugin plugin = {
        .register_protoinfo = proto_register_sipsos,
        .register_handoff = proto_reg_handoff_sipsos,
    };
    proto_register_plugin(&plugin);
}

#ifdef SIPSOS_HAS_PLUGIN_DESCRIBE
G_MODULE_EXPORT uint32_t plugin_describe(void);

uint32_t
plugin_describe(void)
{
    return WS_PLUGIN_DESC_DISSECTOR;
}
#endif
