/* Every difference between the Wireshark versions 4.0 to 4.6 that matters here.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SIPSOS_WIRESHARK_COMPAT_H
#define SIPSOS_WIRESHARK_COMPAT_H

#include <epan/packet.h>
#include <ws_version.h>

#define SIPSOS_WIRESHARK_SINCE(major, minor)                                                       \
    (WIRESHARK_VERSION_MAJOR * 100 + WIRESHARK_VERSION_MINOR >= (major) * 100 + (minor))

#if SIPSOS_WIRESHARK_SINCE(4, 4)
#include <wsutil/plugins.h>
#define SIPSOS_HAS_PLUGIN_DESCRIBE
/* Of preferences and callbacks. */
typedef bool sipsos_bool_t;
#else
typedef gboolean sipsos_bool_t;
#endif

#if SIPSOS_WIRESHARK_SINCE(4, 2)
/* A protocol that nobody asks for may get no item in an invisible tree. */
#define SIPSOS_MUST_ASK_FOR_TRANSPORTS true
#define SIPSOS_FIELD_VALUE(info) ((info)->value)
#else
#define SIPSOS_MUST_ASK_FOR_TRANSPORTS false
#define SIPSOS_FIELD_VALUE(info) (&(info)->value)
#endif

#endif
