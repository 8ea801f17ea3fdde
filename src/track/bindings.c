/* What the capture shows of every user's registered contacts.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "track/bindings.h"

#define DEFAULT_EXPIRY 3600 /* RFC 3261 10.2.1.1 */

static void
destroy(gpointer data)
{
    sos_user_t *user = data;
    while (user->bindings) {
        sos_binding_t *next = user->bindings->next;
        g_free(user->bindings);
        user->bindings = next;
    }
    g_free(user);
}

sos_leases_t
sos_bindings_new(void)
{
    return sos_leases_new(destroy);
}

const sos_user_t *
sos_bindings_of(const sos_tracker_t *tracker, uint64_t user_key, sos_time_t now)
{
    return sos_leases_get(&tracker->users, user_key, now);
}

static sos_user_t *
open_user(const sos_event_t *event, uint64_t user_key)
{
    sos_leases_t *users = &event->tracker->users;
    sos_user_t *user = sos_leases_get(users, user_key, event->packet->time);
    return user ? user : sos_leases_add(users, user_key, event->packet->time, sizeof *user);
}

/* A user with too many contacts forgets the oldest. */
static sos_binding_t *
open_binding(sos_user_t *user, const sos_contact_t *contact)
{
    sos_binding_t **link = &user->bindings;
    for (unsigned count = 1; *link; link = &(*link)->next) {
        if ((*link)->key == contact->key && (*link)->marked == contact->marked)
            return *link;
        if (count++ == SOS_MAX_CANDIDATES) {
            g_free(*link);
            *link = NULL;
            break;
        }
    }
    sos_binding_t *binding = g_new(sos_binding_t, 1);
    *binding =
        (sos_binding_t){.next = user->bindings, .key = contact->key, .marked = contact->marked};
    user->bindings = binding;
    return binding;
}

static void
keep_until(sos_user_t *user, const sos_binding_t *binding, sos_time_t until)
{
    user->lease.expires = MAX(user->lease.expires, until);
    if (!binding->marked)
        user->ordinary_until = MAX(user->ordinary_until, until);
}

static bool
asked(const sos_event_t *event, const sos_binding_t *binding)
{
    return binding->call_key == event->call_key && binding->cseq == event->message->cseq;
}

const sos_binding_t *
sos_bindings_asker(const sos_event_t *event, uint64_t user_key)
{
    const sos_user_t *user = sos_bindings_of(event->tracker, user_key, event->packet->time);
    const sos_binding_t *binding = user ? user->bindings : NULL;
    while (binding && !asked(event, binding))
        binding = binding->next;
    return binding;
}

void
sos_bindings_request(const sos_event_t *event, uint64_t user_key)
{
    const sos_message_t *message = event->message;
    sos_user_t *user = open_user(event, user_key);
    uint64_t sender = sos_vias(message).bottom.sender;
    sos_contact_t contact;
    for (sos_values_t values = sos_values(message, SOS_H_CONTACT);
         sos_contact_next(message, &values, &contact);) {
        sos_binding_t *binding = open_binding(user, &contact);
        if (asked(event, binding) && binding->awaiting)
            continue;
        if (binding->call_key != event->call_key)
            binding->from_start = message->cseq <= 1;
        else if (binding->awaiting || message->cseq - binding->cseq > 1)
            binding->from_start = false;
        binding->call_key = event->call_key;
        binding->cseq = message->cseq;
        binding->sender = sender;
        binding->instance_key = contact.instance_key;
        binding->awaiting = true;
        if (sos_contact_is_removed(&contact))
            binding->expires = 0;
        keep_until(user, binding, event->packet->time + SOS_TRANSACTION_TIMEOUT);
    }
}

static uint64_t
last_path(const sos_message_t *message)
{
    sos_span_t value;
    sos_span_t last = SOS_NO_SPAN;
    for (sos_values_t values = sos_values(message, SOS_H_PATH); sos_values_next(&values, &value);)
        last = value;
    if (!last.p)
        return 0;
    sos_uri_t uri = sos_uri_parse(sos_address_parse(last).uri);
    return sos_uri_user_key(&uri);
}

static void
note_listed(const sos_event_t *event, sos_user_t *user)
{
    const sos_message_t *message = event->message;
    uint64_t path = last_path(message);
    sos_contact_t contact;
    for (sos_values_t values = sos_values(message, SOS_H_CONTACT);
         sos_contact_next(message, &values, &contact);) {
        sos_binding_t *binding = open_binding(user, &contact);
        binding->listed_in = event->packet->frame;
        binding->lister = sos_address_key(&event->packet->src);
        binding->expires =
            event->packet->time + SOS_SECONDS(contact.has_expiry ? contact.expiry : DEFAULT_EXPIRY);
        if (contact.instance_key)
            binding->instance_key = contact.instance_key;
        if (path && (asked(event, binding) || !binding->call_key))
            binding->path = path;
        keep_until(user, binding, binding->expires);
    }
}

uint32_t
sos_bindings_response(const sos_event_t *event, uint64_t user_key, bool lists_all)
{
    bool success = sos_is_success(event->message->status);
    bool complete = sos_headers_known(event->message);
    sos_user_t *user = open_user(event, user_key);
    uint32_t dropped = 0;
    if (success)
        note_listed(event, user);

    for (sos_binding_t *binding = user->bindings; binding; binding = binding->next) {
        if (binding->call_key == event->call_key) {
            binding->awaiting &= !asked(event, binding);
            binding->from_start &= complete && event->message->cseq <= binding->cseq;
        }
        bool unlisted = binding->listed_in != event->packet->frame &&
                        binding->lister == sos_address_key(&event->packet->src) &&
                        binding->expires > event->packet->time;
        if (success && complete && lists_all && unlisted && !binding->marked) {
            dropped = binding->listed_in;
            binding->expires = 0;
        }
    }
    return dropped;
}
