/* Finds the registration of the device that sent a request.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "track/devices.h"

static void
add_gruu(sos_index_t *index, sos_key_t kind, sos_registration_t *registration, sos_span_t gruu)
{
    sos_uri_t uri = sos_uri_parse(gruu);
    if (gruu.len)
        sos_index_put(index, kind, sos_uri_key(&uri), registration);
}

void
sos_devices_add(const sos_event_t *event, sos_key_t kind, const sos_exchange_t *exchange,
                const sos_contact_t *own)
{
    sos_index_t *index = &event->tracker->index;
    sos_registration_t *registration = exchange->registration;
    const struct sos_registration_state *state = registration->state;

    sos_index_put(index, kind, exchange->contact_key, registration);
    sos_index_put(index, kind, sos_hash_number(state->user_key, exchange->contact_key),
                  registration);
    if (exchange->instance_key)
        sos_index_put(index, kind, exchange->instance_key, registration);
    if (state->device_sender)
        sos_index_put(index, kind, sos_hash_number(state->user_key, state->device_sender),
                      registration);
    if (own) {
        sos_index_put(index, kind, own->key, registration);
        add_gruu(index, kind, registration, sos_param_value(own->address.params, "pub-gruu"));
        add_gruu(index, kind, registration, sos_param_value(own->address.params, "temp-gruu"));
    }
}

static sos_registration_t *
unless_other_instance(sos_registration_t *registration, const sos_contact_t *contact)
{
    bool differs = registration && contact && contact->instance_key &&
                   registration->state->instance_key &&
                   contact->instance_key != registration->state->instance_key;
    return differs ? NULL : registration;
}

sos_registration_t *
sos_devices_by_contact(const sos_event_t *event, sos_key_t kind, const sos_contact_t *contact)
{
    /* A gateway registers many users under one contact. */
    const sos_index_t *index = &event->tracker->index;
    sos_uri_t from = sos_header_uri(event->message, SOS_H_FROM);
    sos_registration_t *own =
        sos_index_get(index, kind, sos_hash_number(sos_uri_user_key(&from), contact->key));
    return unless_other_instance(own ? own : sos_index_get(index, kind, contact->key), contact);
}

sos_registration_t *
sos_devices_find(const sos_event_t *event, sos_key_t kind, const sos_contact_t *contact)
{
    const sos_index_t *index = &event->tracker->index;
    sos_registration_t *registration =
        contact ? sos_devices_by_contact(event, kind, contact) : NULL;
    if (!registration && contact && contact->instance_key)
        registration = sos_index_get(index, kind, contact->instance_key);
    if (!registration) {
        sos_uri_t from = sos_header_uri(event->message, SOS_H_FROM);
        registration = sos_index_get(
            index, kind, sos_hash_number(sos_uri_user_key(&from), event->vias.bottom.sender));
    }
    return unless_other_instance(registration, contact);
}
