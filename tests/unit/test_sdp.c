/* Streams and their directions (RFC 3264).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "body/sdp.h"

#include "reading.h"

#define AUDIO "m=audio 49170 RTP/AVP 0\r\n"
#define TEXT "m=text 49172/2 RTP/AVP 98\n"
#define BOTH (SOS_MEDIA_AUDIO | SOS_MEDIA_TEXT)

static void
test_streams(void)
{
    static const struct {
        const char *text;
        unsigned media, receiving;
    } cases[] = {
        {"", 0, 0},
        {AUDIO TEXT "m=video 0 RTP/AVP 31\r\nm=image 9 udptl t38", BOTH, BOTH},
        {"m=message 7394 TCP/MSRP *\r\na=recvonly", SOS_MEDIA_MESSAGE, SOS_MEDIA_MESSAGE},
        {AUDIO "a=sendonly\r\n" TEXT, BOTH, SOS_MEDIA_TEXT},
        {"a=inactive\r\n" AUDIO "a=sendrecv\r\n" TEXT, BOTH, SOS_MEDIA_AUDIO},
        {"c=IN IP4 0.0.0.0\r\n" AUDIO TEXT "c=IN IP4 10.0.0.0\r\n", BOTH, SOS_MEDIA_TEXT},
        {AUDIO "a=inactive\r\n" AUDIO, SOS_MEDIA_AUDIO, SOS_MEDIA_AUDIO},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        sos_sdp_t sdp = sos_sdp_read(source_of(cases[i].text)->data);
        g_assert_cmpuint(sdp.media, ==, cases[i].media);
        g_assert_cmpuint(sdp.receiving, ==, cases[i].receiving);
    }
}

int
main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/sdp/streams", test_streams);
    return run_reading_tests();
}
