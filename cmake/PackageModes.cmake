# Run by CPack on the staged files: the builder's umask must not end up in the package.
#
# SPDX-License-Identifier: GPL-2.0-or-later

execute_process(COMMAND chmod -R u=rwX,go=rX ${CPACK_TEMPORARY_DIRECTORY}
    COMMAND_ERROR_IS_FATAL ANY)
