/* Additional data: types and main elements.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "body/data_block.h"

#include "reading.h"

static const sos_data_block_t *
block(const char *type, const char *content)
{
    return sos_data_block_read(source_of(
        formatted("<EmergencyCallData.%s xmlns='urn:ietf:params:xml:ns:EmergencyCallData:%s' "
                  "privacyRequested='false'>%s</EmergencyCallData.%s>",
                  type, type, content, type)));
}

/* Each item as "name=value;". */
static const char *
items(const sos_data_block_t *read)
{
    const char *text = "";
    for (const sos_data_item_t *item = read->items; item; item = item->next)
        text = formatted("%s%s=%s;", text, sos_data_elements[item->element].name, item->value.text);
    return text;
}

static sos_data_type_t
type_of(const char *text)
{
    return sos_data_block_read(source_of(text))->type;
}

static void
test_type_names(void)
{
    for (sos_data_type_t type = SOS_DATA_PROVIDER_INFO; type <= SOS_DATA_MSD; type++)
        g_assert_cmpint(sos_data_type_parse(sos_span_of(sos_data_type_name(type))), ==, type);
    g_assert_cmpint(sos_data_type_parse(sos_span_of("ecall.msd")), ==, SOS_DATA_MSD);
    g_assert_cmpint(sos_data_type_parse(sos_span_of("CAP+xml")), ==, SOS_DATA_CAP);
    g_assert_cmpint(sos_data_type_parse(sos_span_of("Comments")), ==, SOS_DATA_UNKNOWN);
    g_assert_cmpint(sos_data_type_parse(SOS_NO_SPAN), ==, SOS_DATA_UNKNOWN);
}

static void
test_type_is_that_of_the_root(void)
{
    g_assert_cmpint(type_of("<EmergencyCallData.Control/>"), ==, SOS_DATA_CONTROL);
    g_assert_cmpint(type_of("<AutomatedCrashNotification/>"), ==, SOS_DATA_VEDS);
    g_assert_cmpint(type_of("<alert/>"), ==, SOS_DATA_CAP);
    g_assert_cmpint(type_of("<presence/>"), ==, SOS_DATA_UNKNOWN);
}

static void
test_elements(void)
{
    static const char *const cases[][3] = {
        {"ProviderInfo",
         "<DataProviderString>Example</DataProviderString><Language>en</Language><Language>fr"
         "</Language><DataProviderContact><language>de</language></DataProviderContact>",
         "provider=Example;language=en;language=fr;"},
        {"ServiceInfo", "<ServiceType>OTT</ServiceType><ServiceMobility/>", "service_type=OTT;"},
        {"DeviceInfo", "<UniqueDeviceID TypeOfDeviceID='IMEI'>35</UniqueDeviceID>",
         "device_id=35;device_id_type=IMEI;"},
        {"SubscriberInfo",
         "<SubscriberData><vcard><fn><text>Alice</text></fn><tel><parameters><type><text>work"
         "</text></type></parameters><uri>tel:+12025550123</uri></tel></vcard></SubscriberData>",
         "privacy_requested=false;subscriber=Alice;subscriber_tel=tel:+12025550123;"},
        {"Comment", "<Comment>side\r\n door</Comment>", "comment=side door;"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
        g_assert_cmpstr(items(block(cases[i][0], cases[i][1])), ==, cases[i][2]);
}

static void
test_malformed_block_keeps_what_came_before(void)
{
    const sos_data_block_t *read = block("Comment", "<Comment>a</Comment><Comment>b & c</Comment>");
    assert_fault(read->faults, "malformed: *");
    g_assert_cmpstr(items(read), ==, "comment=a;");
}

static void
test_digest(void)
{
    uint64_t digest = block("Comment", "<Comment>a</Comment>")->digest;
    g_assert_cmpuint(block("Comment", "\r\n<Comment> a </Comment>")->digest, ==, digest);
    g_assert_cmpuint(block("Comment", "<Comment>b</Comment>")->digest, !=, digest);
}

int
main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/data_block/type_names", test_type_names);
    g_test_add_func("/data_block/type_is_that_of_the_root", test_type_is_that_of_the_root);
    g_test_add_func("/data_block/elements", test_elements);
    g_test_add_func("/data_block/malformed_block_keeps_what_came_before",
                    test_malformed_block_keeps_what_came_before);
    g_test_add_func("/data_block/digest", test_digest);
    return run_reading_tests();
}
