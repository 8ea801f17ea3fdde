# Writes plugin.rc, with the variables that Wireshark's set_module_info() gives the template.
# Every platform writes it, so that it can be checked anywhere; only Windows links it.
#
# SPDX-License-Identifier: GPL-2.0-or-later

function(configure_version_resource)
    set(MODULE_NAME ${PROJECT_NAME})
    set(MODULE_VERSION ${SIPSOS_VERSION}.0)
    string(REPLACE "." "," RC_MODULE_VERSION ${MODULE_VERSION})
    # The product is the Wireshark that the plugin is built for.
    string(REGEX MATCH "^[0-9]+\\.[0-9]+\\.[0-9]+" PROJECT_VERSION ${WIRESHARK_VERSION}.0)
    string(REPLACE "." "," RC_VERSION ${PROJECT_VERSION}.0)
    configure_file(plugin.rc.in plugin.rc @ONLY)
endfunction()

configure_version_resource()
if(WIN32)
    enable_language(RC)
    set(SIPSOS_RESOURCE ${PROJECT_BINARY_DIR}/plugin.rc)
endif()
