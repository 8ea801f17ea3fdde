/* Who called, and which call an address or a device belongs to.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "track/callers.h"

#include "sip/number.h"
#include "track/egruu.h"
#include "track/outcome.h"

#define MAX_IDENTITIES 4 /* of each header; RFC 3325 allows two */
/* Long enough for a person to dial again. */
#define RETRY_WINDOW SOS_SECONDS(120)

/* An address at which a call's caller can be reached. */
typedef struct address {
    struct address *next;
    const char *uri;
    sos_call_t *call;
    sos_match_t match;
    bool from_contact; /* a number that only the Contact gave */
} address_t;

static sos_identity_t *
new_identity(wmem_allocator_t *pool, const sos_message_t *message, sos_header_t header,
             sos_span_t text)
{
    sos_identity_t *identity = wmem_new0(pool, sos_identity_t);
    sos_uri_t uri = sos_uri_parse(text);
    sos_number_t number;
    identity->header = header;
    identity->uri = sos_text(pool, message->raw, text);
    identity->anonymous = sos_uri_is_anonymous(&uri);
    if (sos_uri_number(&uri, &number))
        identity->number = wmem_strdup_printf(pool, "%s%s", number.plus ? "+" : "", number.digits);
    return identity;
}

const sos_identity_t *
sos_identities_read(wmem_allocator_t *pool, const sos_message_t *message, sos_header_t party)
{
    static const sos_header_t asserted[] = {SOS_H_P_ASSERTED_IDENTITY, SOS_H_P_PREFERRED_IDENTITY};
    sos_identity_t *first = NULL;
    sos_identity_t **tail = &first;
    bool from_caller = party == SOS_H_FROM && !message->status;
    for (size_t i = 0; from_caller && i < G_N_ELEMENTS(asserted); i++) {
        sos_values_t values = sos_values(message, asserted[i]);
        sos_span_t value;
        for (int n = 0; n < MAX_IDENTITIES && sos_values_next(&values, &value); n++) {
            sos_span_t uri = sos_address_parse(value).uri;
            if (sos_has_scheme(uri)) {
                *tail = new_identity(pool, message, asserted[i], uri);
                tail = &(*tail)->next;
            }
        }
    }
    sos_span_t uri = sos_header_address(message, party).uri;
    if (uri.len)
        *tail = new_identity(pool, message, SOS_H_FROM, uri);
    return first;
}

bool
sos_identities_anonymous(const sos_identity_t *identities)
{
    while (identities && identities->anonymous)
        identities = identities->next;
    return !identities;
}

bool
sos_identities_alike(const sos_identity_t *a, const sos_identity_t *b)
{
    for (; a; a = a->next) {
        sos_uri_t one = sos_uri_of(a->uri.text);
        for (const sos_identity_t *each = b; each; each = each->next) {
            sos_uri_t other = sos_uri_of(each->uri.text);
            if (sos_party_name_key(&one) == sos_party_name_key(&other))
                return true;
        }
    }
    return false;
}

/* The chain holds each party once, with its latest call, the most recent first. */
static void
add_party(sos_tracker_t *tracker, address_t address)
{
    sos_uri_t uri = sos_uri_of(address.uri);
    address.next = sos_index_get(&tracker->index, SOS_KEY_PARTY, sos_party_key(&uri));
    address_t *entry = NULL;
    address_t **link = &address.next;
    for (int n = 0; *link && !entry; n++) {
        sos_uri_t other = sos_uri_of((*link)->uri);
        bool same = (*link)->match == address.match && sos_same_party(&uri, &other);
        if (same || n == SOS_MAX_CANDIDATES) {
            entry = *link;
            *link = entry->next;
        } else {
            link = &(*link)->next;
        }
    }
    if (!entry)
        entry = wmem_new(tracker->pool, address_t);
    *entry = address;
    sos_index_put(&tracker->index, SOS_KEY_PARTY, sos_party_key(&uri), entry);
}

static void
add_contact(sos_tracker_t *tracker, sos_call_t *call, const char *text)
{
    sos_uri_t uri = sos_uri_of(text);
    sos_number_t number;
    address_t address = {NULL, text, call, SOS_MATCH_CONTACT, false};
    sos_index_put(&tracker->index, SOS_KEY_CONTACT, sos_uri_key(&uri),
                  wmem_memdup(tracker->pool, &address, sizeof address));
    address.from_contact = true;
    if (sos_uri_number(&uri, &number) && number.len >= SOS_MIN_DIALABLE_DIGITS)
        add_party(tracker, address);
}

static void
add_elins(sos_tracker_t *tracker, sos_call_t *call, const sos_content_t *content)
{
    const sos_place_t *place = sos_content_place(content);
    for (int n = 0; place && n < MAX_IDENTITIES; n++, place = place->next) {
        if (place->elin.text)
            add_party(tracker,
                      (address_t){NULL,
                                  wmem_strdup_printf(tracker->pool, "tel:%s", place->elin.text),
                                  call, SOS_MATCH_ELIN, false});
    }
}

void
sos_callers_add(const sos_event_t *event, sos_call_t *call, const sos_identity_t *identities,
                const sos_hop_t *hop)
{
    sos_tracker_t *tracker = event->tracker;
    sos_contact_t contact;
    if (call->state->method != SOS_M_INVITE && call->state->method != SOS_M_MESSAGE)
        return;
    for (; identities; identities = identities->next) {
        if (!identities->anonymous)
            add_party(tracker,
                      (address_t){NULL, identities->uri.text, call, SOS_MATCH_IDENTITY, false});
    }
    if (!hop)
        return;

    add_elins(tracker, call, hop->record->content);
    if (hop->contact)
        add_contact(tracker, call, hop->contact);
    if (hop != call->hops)
        return;
    if (call->registration && call->registration->contact)
        add_contact(tracker, call, call->registration->contact);
    if (sos_contact_first(event->message, &contact) && contact.instance_key) {
        call->state->instance_key = contact.instance_key;
        sos_index_put(&tracker->index, SOS_KEY_DEVICE, contact.instance_key, call);
    }
    if (event->vias.count == 1)
        sos_index_put(&tracker->index, SOS_KEY_DEVICE, event->vias.top.sender, call);
}

static void
prefer(sos_callee_t *best, int *best_rank, sos_call_t *call, sos_match_t match, int rank)
{
    if (call && (!best->call || rank > *best_rank ||
                 (rank == *best_rank && call->number > best->call->number))) {
        *best = (sos_callee_t){call, match};
        *best_rank = rank;
    }
}

/* A GRUU names one device of the user, so a call from another one is not its call. */
static bool
is_other_device(const sos_tracker_t *tracker, const sos_call_t *call, const sos_uri_t *target)
{
    sos_param_t gr;
    if (!call->hops || !sos_param_find(target->params, "gr", &gr))
        return false;
    const sos_egruu_t *egruu = sos_egruu_find(tracker, target);
    const sos_registration_t *device = egruu ? egruu->registration : NULL;
    if (device && call->state->device)
        return device != call->state->device;
    if (device && call->state->instance_key)
        return device->state->instance_key != call->state->instance_key;
    sos_uri_t contact = sos_uri_of(call->hops->contact);
    return sos_param_has(contact.params, "gr") &&
           sos_value_key(sos_param_value(contact.params, "gr")) != sos_value_key(gr.value);
}

static void
match_party(const sos_tracker_t *tracker, const sos_uri_t *uri, const sos_uri_t *gruu,
            sos_callee_t *best, int *rank)
{
    const address_t *address = sos_index_get(&tracker->index, SOS_KEY_PARTY, sos_party_key(uri));
    for (; address; address = address->next) {
        sos_uri_t other = sos_uri_of(address->uri);
        if (sos_same_party(uri, &other) && !is_other_device(tracker, address->call, gruu))
            prefer(best, rank, address->call, address->match,
                   address->from_contact ? 0 : (int)address->match);
    }
}

static void
match_device(const sos_event_t *event, const sos_uri_t *uri, sos_callee_t *best, int *rank)
{
    const sos_tracker_t *tracker = event->tracker;
    const sos_egruu_t *egruu = sos_egruu_find(tracker, uri);
    if (egruu) {
        prefer(best, rank, egruu->last_call, SOS_MATCH_EGRUU, SOS_MATCH_EGRUU);
        if (egruu->registration)
            prefer(best, rank, egruu->registration->state->last_call, SOS_MATCH_IDENTITY,
                   SOS_MATCH_IDENTITY);
    }

    /* A Contact with no user is the element's, and reaches whoever it serves. */
    const address_t *address = sos_index_get(&tracker->index, SOS_KEY_CONTACT, sos_uri_key(uri));
    if (!address || !(uri->user.len || sos_signs_mark_callback(event->signs)))
        return;
    sos_uri_t other = sos_uri_of(address->uri);
    sos_match_t match = sos_is_egruu(tracker, uri) && sos_is_egruu(tracker, &other)
                            ? SOS_MATCH_EGRUU
                            : SOS_MATCH_CONTACT;
    if (sos_uri_equal(uri, &other))
        prefer(best, rank, address->call, match, (int)match);
}

sos_callee_t
sos_callers_match(const sos_event_t *event)
{
    sos_callee_t best = {NULL, SOS_MATCH_NONE};
    int rank = -1;
    sos_uri_t uris[2] = {sos_uri_parse(event->message->uri)};
    size_t count = 1;
    if (event->to.uri.len && !sos_span_equal(event->to.uri, event->message->uri))
        uris[count++] = sos_uri_parse(event->to.uri);

    const sos_uri_t *gruu = sos_param_has(uris[0].params, "gr") ? &uris[0] : &uris[count - 1];
    for (size_t i = 0; i < count; i++) {
        match_device(event, &uris[i], &best, &rank);
        match_party(event->tracker, &uris[i], gruu, &best, &rank);
    }
    return best;
}

static sos_call_t *
latest_call(const sos_event_t *event, const sos_identity_t *identities, uint64_t instance_key)
{
    const sos_index_t *index = &event->tracker->index;
    sos_callee_t latest = {NULL, SOS_MATCH_NONE};
    int rank = -1;
    if (instance_key)
        prefer(&latest, &rank, sos_index_get(index, SOS_KEY_DEVICE, instance_key), SOS_MATCH_NONE,
               0);

    /* A phone that was refused may try again without its identity. */
    sos_call_t *sent_here = event->vias.count == 1
                                ? sos_index_get(index, SOS_KEY_DEVICE, event->vias.top.sender)
                                : NULL;
    if (sent_here &&
        (sos_identities_anonymous(identities) || sos_identities_anonymous(sent_here->identities)))
        prefer(&latest, &rank, sent_here, SOS_MATCH_NONE, 0);

    for (; identities; identities = identities->next) {
        sos_uri_t uri = sos_uri_of(identities->uri.text);
        for (const address_t *address = sos_index_get(index, SOS_KEY_PARTY, sos_party_key(&uri));
             address; address = address->next) {
            sos_uri_t other = sos_uri_of(address->uri);
            if (address->match == SOS_MATCH_IDENTITY && sos_same_party(&uri, &other))
                prefer(&latest, &rank, address->call, SOS_MATCH_NONE, 0);
        }
    }
    return latest.call;
}

sos_call_t *
sos_callers_failed(const sos_event_t *event, const sos_identity_t *identities,
                   uint64_t instance_key)
{
    sos_call_t *call = latest_call(event, identities, instance_key);
    for (int n = 0; call && call->leg_of && n < SOS_MAX_CANDIDATES; n++)
        call = call->leg_of;
    if (!call || call == event->joins || sos_call_age(call, event->packet->time) > RETRY_WINDOW)
        return NULL;
    if (instance_key && call->state->instance_key && instance_key != call->state->instance_key)
        return NULL;
    sos_outcome_t outcome = sos_outcome_of(event->tracker, call);
    bool refused =
        call->final && outcome != SOS_OUTCOME_ANSWERED && outcome != SOS_OUTCOME_CANCELLED;
    return refused || outcome == SOS_OUTCOME_NO_RESPONSE ? call : NULL;
}

static uint64_t
redirect_key(const sos_message_t *message, const sos_uri_t *target)
{
    sos_uri_t caller = sos_header_uri(message, SOS_H_FROM);
    return sos_hash_number(sos_uri_user_key(&caller), sos_uri_user_key(target));
}

void
sos_callers_add_redirect(const sos_event_t *event)
{
    sos_contact_t contact;
    if (!sos_contact_first(event->message, &contact))
        return;
    sos_index_put(&event->tracker->index, SOS_KEY_REDIRECT,
                  redirect_key(event->message, &contact.uri), event->record);
    event->tracker->last_redirect = event->record;
}

static bool
is_recent(const sos_event_t *event, const sos_record_t *response)
{
    return response && event->packet->time - response->time <= SOS_TRANSACTION_TIMEOUT;
}

bool
sos_callers_follow_redirect(const sos_event_t *event)
{
    if (!is_recent(event, event->tracker->last_redirect))
        return false;
    sos_uri_t target = sos_uri_parse(event->message->uri);
    return is_recent(event, sos_index_get(&event->tracker->index, SOS_KEY_REDIRECT,
                                          redirect_key(event->message, &target)));
}
