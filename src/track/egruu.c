/* eGRUUs: issued, invalidated and used.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "track/egruu.h"

#include "sip/escape.h"
#include "track/bindings.h"
#include "track/devices.h"
#include "track/outcome.h"
#include "track/registration.h"

/* An eGRUU is often the public GRUU plus psapcb, and SIP's rules would call the two equal. */
static uint64_t
egruu_key(const sos_uri_t *uri)
{
    return sos_hash_number(sos_uri_key(uri), sos_param_has(uri->params, "psapcb"));
}

sos_egruu_t *
sos_egruu_find(const sos_tracker_t *tracker, const sos_uri_t *uri)
{
    return uri->params.len ? sos_index_get(&tracker->index, SOS_KEY_EGRUU, egruu_key(uri)) : NULL;
}

bool
sos_is_egruu(const sos_tracker_t *tracker, const sos_uri_t *uri)
{
    return (sos_param_has(uri->params, "gr") && sos_param_has(uri->params, "psapcb")) ||
           sos_egruu_find(tracker, uri);
}

static sos_span_t
issued_text(const sos_contact_t *contact)
{
    return sos_span_unwrap(sos_param_value(contact->address.params, "emg-gruu"), '<', '>');
}

/* An invalid value that is just the user's ordinary address must not make every use of it a leak.
 */
static bool
is_distinct(const sos_uri_t *uri, const sos_contact_t *contact)
{
    sos_uri_t public_gruu = sos_uri_parse(sos_param_value(contact->address.params, "pub-gruu"));
    return sos_param_has(uri->params, "psapcb") ||
           (sos_param_has(uri->params, "gr") && sos_uri_key(uri) != sos_uri_key(&public_gruu));
}

static sos_egruu_t *
issue(const sos_event_t *event, const sos_contact_t *contact)
{
    sos_tracker_t *tracker = event->tracker;
    sos_uri_t uri = sos_uri_parse(issued_text(contact));
    if (!is_distinct(&uri, contact))
        return NULL;

    sos_egruu_t *egruu = sos_egruu_find(tracker, &uri);
    if (!egruu) {
        egruu = wmem_new0(tracker->pool, sos_egruu_t);
        egruu->issued = event->record;
        sos_index_put(&tracker->index, SOS_KEY_EGRUU, egruu_key(&uri), egruu);
        tracker->has_unmarked_egruus |= !sos_param_has(uri.params, "psapcb");
    }
    return egruu;
}

/* The eGRUUs of one registration may move to another: the same device's emergency registration. */
static void
give(const sos_event_t *event, sos_registration_t *registration, sos_egruu_t *egruu)
{
    if (egruu->registration != registration || egruu->status != SOS_EGRUU_VALID)
        registration->state->egruus = g_slist_prepend(registration->state->egruus, egruu);
    egruu->issued = event->record;
    egruu->status = SOS_EGRUU_VALID;
    egruu->registration = registration;
    registration->state->holds_egruu = true;
}

static void
revoke_all_but(const sos_event_t *event, sos_exchange_t *exchange, sos_registration_t *registration,
               sos_egruu_status_t status, const sos_egruu_t *kept)
{
    for (const GSList *link = registration->state->egruus; link; link = link->next) {
        sos_egruu_t *egruu = link->data;
        if (egruu->registration != registration)
            continue;
        egruu->status = status;

        if (egruu != kept && egruu->last_call &&
            sos_call_age(egruu->last_call, event->packet->time) <= event->tracker->callback_window)
            exchange->cut_off = egruu->last_call;
    }
    g_slist_free(registration->state->egruus);
    registration->state->egruus = NULL;
    registration->state->holds_egruu = false;
}

void
sos_egruus_remove(const sos_event_t *event, sos_exchange_t *exchange,
                  sos_registration_t *registration)
{
    revoke_all_but(event, exchange, registration, SOS_EGRUU_REMOVED, NULL);
}

void
sos_egruus_renew(const sos_event_t *event, sos_exchange_t *exchange, const sos_contact_t *own)
{
    const sos_message_t *message = event->message;
    sos_index_t *index = &event->tracker->index;
    sos_registration_t *registration = exchange->registration;
    sos_egruu_t *egruu = own && event->record ? issue(event, own) : NULL;

    /* A new Call-ID on one flow invalidates all the instance's eGRUUs (6.2). */
    uint64_t flow = sos_hash_number((uintptr_t)registration, exchange->reg_id);
    const sos_exchange_t *previous = sos_index_get(index, SOS_KEY_FLOW, flow);
    if (previous && previous->call_key != exchange->call_key && sos_headers_known(message))
        revoke_all_but(event, exchange, registration, SOS_EGRUU_REPLACED, egruu);
    sos_index_put(index, SOS_KEY_FLOW, flow, exchange);

    registration->state->holds_egruu &= exchange->asks;
    if (egruu) {
        give(event, registration, egruu);
        registration->egruu = sos_string(event->tracker->pool, issued_text(own));
        sos_devices_add(event, SOS_KEY_HOLDER, exchange, own);
    }
}

void
sos_egruus_note_listed(const sos_event_t *event)
{
    sos_contact_t contact;
    for (sos_values_t values = sos_values(event->message, SOS_H_CONTACT);
         sos_contact_next(event->message, &values, &contact);)
        issue(event, &contact);
}

static bool
is_complete(const sos_binding_t *binding)
{
    return binding->from_start && binding->listed_in && !binding->awaiting;
}

/* Whether the capture would show the eGRUU if it had been issued to this device. */
static bool
seen_from_start(const sos_event_t *event, const sos_uri_t *user_uri, const sos_uri_t *egruu,
                const sos_contact_t *contact)
{
    const sos_user_t *user =
        sos_bindings_of(event->tracker, sos_uri_user_key(user_uri), event->packet->time);
    sos_span_t gr = sos_param_value(egruu->params, "gr");
    uint64_t instance_key =
        contact && contact->instance_key ? contact->instance_key : sos_value_key(gr);
    bool names_device = contact || sos_escaped_take(&gr, "urn:");
    bool any = false;
    for (const sos_binding_t *binding = user ? user->bindings : NULL; binding;
         binding = binding->next) {
        bool by_sender = contact && !(contact->instance_key && binding->instance_key) &&
                         binding->sender == event->vias.bottom.sender;
        if (names_device && !by_sender && binding->instance_key != instance_key)
            continue;
        if (!is_complete(binding))
            return false;
        any = true;
    }
    return any;
}

sos_egruu_t *
sos_egruu_use(const sos_event_t *event, sos_call_t *call, const sos_uri_t *uri,
              const sos_contact_t *contact)
{
    sos_egruu_t *egruu = sos_egruu_find(event->tracker, uri);
    struct sos_call_state *state = call->state;

    state->egruu = egruu;
    if (!egruu) {
        sos_uri_t from = sos_header_uri(event->message, SOS_H_FROM);
        state->egruu_unknown = seen_from_start(event, uri, uri, contact) ||
                               (contact && seen_from_start(event, &from, uri, contact));
        return NULL;
    }

    sos_registration_t *registration = egruu->registration;
    state->egruu_status = egruu->status;
    if (registration && registration->state->asked)
        state->egruu_status =
            SOS_EGRUU_VALID; /* the answer that was not captured may have issued it */
    else if (registration && !egruu->status &&
             sos_registration_has_expired(registration, event->packet->time))
        state->egruu_status = SOS_EGRUU_EXPIRED;
    state->device = registration;
    call->registration = registration;
    call->registration_in = egruu->issued;
    return egruu;
}
