# The build, the installed files and the scripts.
# SPDX-License-Identifier: GPL-2.0-or-later
