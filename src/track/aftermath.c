/* What should not follow an emergency registration.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "track/aftermath.h"

#include "track/bindings.h"

/* How soon after the emergency 2xx a SUBSCRIBE or a third-party REGISTER is put down to it. */
#define AFTERMATH SOS_SECONDS(10)

/* The emergency registration that the user has just made, if no ordinary one is known. */
static const sos_registration_t *
just_granted(const sos_event_t *event, uint64_t user_key)
{
    sos_time_t now = event->packet->time;
    const sos_registration_t *registration =
        sos_index_get(&event->tracker->index, SOS_KEY_GRANTED, user_key);
    if (!registration || now < registration->granted->time ||
        now - registration->granted->time > AFTERMATH)
        return NULL;
    const sos_user_t *named = sos_bindings_of(event->tracker, user_key, now);
    const sos_user_t *registered =
        sos_bindings_of(event->tracker, registration->state->user_key, now);
    bool explained = (named && named->ordinary_until >= now) ||
                     (registered && registered->ordinary_until >= now);
    return explained ? NULL : registration;
}

static void
follow(sos_event_t *event, const sos_registration_t *registration)
{
    event->follows = registration;
    sos_event_open(event)->case_number = registration->case_number;
}

void
sos_track_third_party(sos_event_t *event, uint64_t user_key, const sos_uri_t *from)
{
    const sos_registration_t *registration = just_granted(event, user_key);
    if (!registration)
        return;
    bool from_registrar =
        sos_peer(event->tracker, &event->packet->src).address == registration->granted->src.address;
    bool from_device = sos_vias(event->message).bottom.sender == registration->state->device_sender;
    if (from_registrar || (!from->user.len && !from_device))
        follow(event, registration);
}

bool
sos_is_reg_event(const sos_message_t *message)
{
    return sos_span_is(sos_value_token(sos_header(message, SOS_H_EVENT), NULL), "reg");
}

void
sos_track_subscribe(sos_event_t *event)
{
    const sos_message_t *message = event->message;
    sos_index_t *index = &event->tracker->index;
    if (message->status) {
        event->answers_marked_subscription =
            event->seen_before &&
            sos_index_get(index, SOS_KEY_SUBSCRIPTION, sos_event_transaction(event));
        if (event->answers_marked_subscription)
            sos_event_open(event);
        return;
    }
    if (!event->initial || !sos_is_reg_event(message))
        return;

    sos_contact_t contact;
    sos_uri_t to = sos_uri_parse(event->to.uri);
    const sos_registration_t *registration = just_granted(event, sos_uri_user_key(&to));
    if (registration)
        follow(event, registration);
    if (event->markers && sos_contact_first(message, &contact) && contact.marked)
        sos_index_put(index, SOS_KEY_SUBSCRIPTION, sos_event_transaction(event),
                      sos_event_open(event));
}
