# Builds the plugin, its tests and its package, alone or as plugins/epan/sipsos of Wireshark.
#
# SPDX-License-Identifier: GPL-2.0-or-later
cmake_minimum_required(VERSION 3.19...3.31)

set(SIPSOS_VERSION 0.1.0)

# The core knows nothing of epan, so that it can be tested and fuzzed alone.
set(SIPSOS_CORE_SOURCES
    src/sip/coding.c src/sip/escape.c src/sip/fault.c src/sip/framing.c src/sip/header.c
    src/sip/message.c src/sip/multipart.c src/sip/number.c src/sip/service.c src/sip/span.c
    src/sip/stream.c src/sip/text.c src/sip/uri.c src/sip/via.c
    src/body/alt_service.c src/body/cell.c src/body/civic.c src/body/control.c src/body/data_block.c
    src/body/geometry.c src/body/location_info.c src/body/msd.c src/body/numbers.c src/body/pidf.c
    src/body/place.c src/body/reginfo.c src/body/sdp.c src/body/shape.c src/body/xml.c
    src/body/xml_decode.c src/body/xml_read.c src/body/xml_screen.c
    src/track/aftermath.c src/track/attachments.c src/track/bindings.c src/track/call_info.c
    src/track/callers.c src/track/calls.c src/track/cases.c src/track/contact.c src/track/content.c
    src/track/devices.c src/track/dialogs.c src/track/egruu.c src/track/event.c src/track/evidence.c
    src/track/hops.c src/track/index.c src/track/legs.c src/track/locations.c src/track/markers.c
    src/track/outcome.c src/track/packet.c src/track/payload.c src/track/recognise.c
    src/track/records.c src/track/registration.c src/track/session.c src/track/settings.c
    src/track/store.c src/track/tracker.c
    src/rules/addressing.c src/rules/analysis.c src/rules/body.c src/rules/callback.c
    src/rules/catalogue.c src/rules/check.c src/rules/data.c src/rules/ecall.c src/rules/egruu.c
    src/rules/hop.c src/rules/location.c src/rules/markers.c src/rules/outcome.c
    src/rules/registration.c
    src/report/build.c src/report/build_call.c src/report/build_content.c src/report/columns.c
    src/report/csv.c src/report/facts.c src/report/facts_content.c src/report/gate.c
    src/report/geojson.c src/report/html.c src/report/html_ladder.c src/report/html_map.c
    src/report/html_style.c src/report/json.c src/report/json_content.c src/report/json_out.c
    src/report/overview.c src/report/phrase.c src/report/report.c src/report/text.c
    src/report/vocabulary.c)
set(SIPSOS_PLUGIN_SOURCES
    packet-sip-sos.c src/wireshark/chunks.c src/wireshark/conversation.c src/wireshark/feed.c
    src/wireshark/fields.c src/wireshark/frontends.c src/wireshark/plugin.c src/wireshark/reports.c
    src/wireshark/table.c src/wireshark/tree.c src/wireshark/tree_content.c src/wireshark/unread.c)

if(EXISTS ${CMAKE_SOURCE_DIR}/cmake/modules/WiresharkPlugin.cmake)
    include(cmake/InTree.cmake)
    return()
endif()

project(sipsos VERSION ${SIPSOS_VERSION} LANGUAGES C
    DESCRIPTION "Wireshark plugin for emergency calling over SIP")

option(BUILD_TESTING "Build the unit tests" ON)
option(SIPSOS_WERROR "Treat compiler warnings as errors" OFF)
option(SIPSOS_FUZZ "Build the libFuzzer targets and unit tests with ASan and UBSan (Clang)" OFF)

include(cmake/Compiler.cmake)
include(cmake/Dependencies.cmake)
include(cmake/VersionResource.cmake)

add_library(sipsos_core STATIC ${SIPSOS_CORE_SOURCES})
target_include_directories(sipsos_core PUBLIC src)
target_compile_definitions(sipsos_core PUBLIC SIPSOS_VERSION="${SIPSOS_VERSION}")
target_link_libraries(sipsos_core PUBLIC sipsos_libraries)

add_library(sipsos MODULE ${SIPSOS_PLUGIN_SOURCES} ${SIPSOS_RESOURCE})
set_target_properties(sipsos PROPERTIES PREFIX "")
target_include_directories(sipsos PRIVATE .)
target_link_libraries(sipsos PRIVATE sipsos_core PkgConfig::WIRESHARK)

include(cmake/Install.cmake)
include(cmake/Package.cmake)

if(BUILD_TESTING)
    enable_testing()
    add_subdirectory(docs)
    add_subdirectory(tests)
endif()
