/* The 3GPP body of a 380.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "body/alt_service.h"

#include "reading.h"

static const char current[] =
    "<ims-3gpp version='1'><alternative-service><type> Emergency </type><reason>Busy</reason>"
    "<action>emergency-registration</action></alternative-service></ims-3gpp>";

static const sos_alt_service_t *
edited(const char *old, const char *replacement)
{
    return sos_alt_service_read(source_of(replaced(current, old, replacement)));
}

static void
test_both_spellings(void)
{
    const char *const texts[] = {
        current,
        replaced(replaced(current, "Emergency", "<emergency/>"), "emergency-registration",
                 "<emergency-registration/>"),
    };
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        const sos_alt_service_t *alt = sos_alt_service_read(source_of(texts[i]));
        assert_no_fault(alt->faults);
        g_assert_cmpstr(alt->type.text, ==, "emergency");
        g_assert_cmpstr(alt->action.text, ==, "emergency-registration");
        g_assert_cmpstr(alt->reason.text, ==, "Busy");
    }
}

static void
test_faults_do_not_hide_the_type(void)
{
    static const char *const cases[][3] = {
        {" version='1'", "", "invalid: *version*"},
        {"ims-3gpp", "ims", "malformed: the root element is \1ims\2*"},
        {"Busy", "A & B", "malformed: line 1: *"},
        {"</type>", "</typo>", "malformed: line 1: tag mismatch*"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        const sos_alt_service_t *alt = edited(cases[i][0], cases[i][1]);
        assert_fault(alt->faults, cases[i][2]);
        g_assert_cmpstr(alt->type.text, ==, "emergency");
    }
}

static void
test_no_type(void)
{
    assert_fault(edited("Emergency", "")->faults, "invalid: *type");
    g_assert_null(sos_alt_service_read(source_of("<ims-3gpp><type>emerg"))->type.text);
}

int
main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/alt_service/both_spellings", test_both_spellings);
    g_test_add_func("/alt_service/faults_do_not_hide_the_type", test_faults_do_not_hide_the_type);
    g_test_add_func("/alt_service/no_type", test_no_type);
    return run_reading_tests();
}
