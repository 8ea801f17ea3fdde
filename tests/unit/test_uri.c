/* URI equality by RFC 3261 19.1.4, telephone numbers, and the grammar of RFC 5031.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "sip/number.h"
#include "sip/service.h"

typedef struct {
    const char *a, *b;
    bool same;
} pair_t;

static void
check_pairs(const pair_t *pairs, size_t count,
            bool (*compare)(const sos_uri_t *, const sos_uri_t *))
{
    for (size_t i = 0; i < count; i++) {
        sos_uri_t a = sos_uri_of(pairs[i].a);
        sos_uri_t b = sos_uri_of(pairs[i].b);
        g_test_message("%s and %s", pairs[i].a, pairs[i].b);
        g_assert_cmpint(compare(&a, &b), ==, pairs[i].same);
        g_assert_cmpint(compare(&b, &a), ==, pairs[i].same);
    }
}

static void
test_equality(void)
{
    static const pair_t pairs[] = {
        {"sip:%64ispatcher@example.com;transport=TCP", "SIP:dispatcher@EXAMPLE.com;Transport=tcp",
         true},
        {"sip:a@example.com;sos", "sip:a@example.com", true},
        {"sip:a@example.com;lr;ttl=1", "sip:a@example.com;ttl=1;ob", true},
        {"sip:a@example.com?x=1&y=2", "sip:a@example.com?y=2&x=1", true},
        {"sip:a@[2001:db8::1]", "sip:a@[2001:DB8:0:0::0001]", true},
        {"sip:A@example.com", "sip:a@example.com", false},
        {"sips:a@example.com", "sip:a@example.com", false},
        {"sip:a@example.com:5060", "sip:a@example.com", false},
        {"sip:a@example.com;transport=udp", "sip:a@example.com", false},
        {"sip:a@example.com;gr=1", "sip:a@example.com;gr=2", false},
        {"sip:a@example.com?x=1", "sip:a@example.com", false},
        {"sip:a%3Bb@example.com", "sip:a;b@example.com", false},
    };
    check_pairs(pairs, G_N_ELEMENTS(pairs), sos_uri_equal);
}

static void
test_same_party(void)
{
    static const pair_t pairs[] = {
        {"tel:+1-202-555-0123", "sip:2025550123@example.com", true},
        {"tel:+12025550123", "sip:%2B12025550123;npdi@example.net;user=phone", true},
        {"tel:+49305550123", "tel:0305550123;phone-context=+49", true},
        {"tel:+49305550123", "sip:0049305550123@example.com", true},
        {"sip:204@example.com", "sip:204@example.com:5070", true},
        {"sip:204@example.com", "tel:204", true},
        {"sip:204@example.com", "sip:204@example.net", false},
        {"tel:+12025550123", "tel:+442025550123", false},
        {"tel:+12025550123", "tel:+13015550123", false},
        {"tel:+12025550123", "sip:0123@example.com", false},
    };
    check_pairs(pairs, G_N_ELEMENTS(pairs), sos_same_party);
}

static void
test_urn_forms(void)
{
    static const struct {
        const char *text;
        sos_urn_form_t form;
    } urns[] = {
        {"URN:Service:SOS.animal-control", SOS_URN_VALID},
        {"urn:service:test.sos.ecall", SOS_URN_VALID},
        {"urn:nena:service:sos.call_taker", SOS_URN_VALID},
        {"urn:service:sos.call_taker", SOS_URN_BAD_LABEL},
        {"urn:service:sos.", SOS_URN_BAD_LABEL},
        {"urn:service:sos.-fire", SOS_URN_BAD_LABEL},
        {"sips:urn:service:sos@example.com", SOS_URN_NEAR_MISS},
        {"urn:service:sos;transport=tcp", SOS_URN_NEAR_MISS},
        {"urn:service:sos-x", SOS_URN_NONE},
        {"urn:service:test.counseling", SOS_URN_NONE},
        {"urn:emergency:uid:callid:sos", SOS_URN_NONE},
        {"sip:service.sos@example.com", SOS_URN_NONE},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(urns); i++) {
        g_test_message("%s", urns[i].text);
        g_assert_cmpint(sos_urn_parse(sos_span_of(urns[i].text)).form, ==, urns[i].form);
    }
}

int
main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/uri/equality", test_equality);
    g_test_add_func("/uri/same-party", test_same_party);
    g_test_add_func("/uri/urn-forms", test_urn_forms);
    return g_test_run();
}
