/* Registration event documents.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "body/reginfo.h"

#include "reading.h"

static const char text[] =
    "<reginfo xmlns='urn:ietf:params:xml:ns:reginfo'><registration aor='sip:a@example.com'>"
    "<contact><uri>sip:a@192.0.2.1</uri><display-name>A</display-name></contact><uri>no</uri>"
    "<contact><uri> sip:a@192.0.2.1;sos </uri></contact></registration></reginfo>";

static void
test_contacts(void)
{
    const sos_reginfo_t *reginfo = sos_reginfo_read(source_of(text));
    assert_no_fault(reginfo->faults);
    g_assert_cmpstr(reginfo->contacts->uri.text, ==, "sip:a@192.0.2.1");
    g_assert_cmpstr(highlighted(text, reginfo->contacts->next->uri.at), ==, "sip:a@192.0.2.1;sos");
    g_assert_null(reginfo->contacts->next->next);
}

static void
test_broken_uri_is_left_out(void)
{
    const sos_reginfo_t *reginfo = sos_reginfo_read(source_of(replaced(text, ";sos", ";sos&x")));
    assert_fault(reginfo->faults, "malformed: *");
    g_assert_null(reginfo->contacts->next);
}

int
main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/reginfo/contacts", test_contacts);
    g_test_add_func("/reginfo/broken_uri_is_left_out", test_broken_uri_is_left_out);
    return run_reading_tests();
}
