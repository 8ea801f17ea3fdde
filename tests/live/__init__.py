# Real SIP software on loopback, captured live.
# SPDX-License-Identifier: GPL-2.0-or-later
