/* Pseudonyms and coarse positions.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "report/gate.h"

#include "report/vocabulary.h"
#include "sip/number.h"

/* Numbers that end alike are compared one by one. Past this many a new spelling is a new party. */
#define MAX_NAMESAKES 16

typedef struct party {
    struct party *next;
    uint64_t key;
    const char *uri, *name;
} party_t;

struct sos_gate {
    wmem_allocator_t *pool;
    bool redact;
    wmem_map_t *names;   /* text to what stands for it */
    wmem_map_t *parties; /* key to party_t */
    unsigned counts[SOS_AS_COUNT];
};

sos_gate_t *
sos_gate_new(wmem_allocator_t *pool, bool redact)
{
    sos_gate_t *gate = wmem_new0(pool, sos_gate_t);
    gate->pool = pool;
    gate->redact = redact;
    gate->names = wmem_map_new(pool, wmem_str_hash, g_str_equal);
    gate->parties = wmem_map_new(pool, wmem_int64_hash, g_int64_equal);
    return gate;
}

bool
sos_gate_redacts(const sos_gate_t *gate)
{
    return gate->redact;
}

static const char *
remember(sos_gate_t *gate, const char *text, const char *name)
{
    wmem_map_insert(gate->names, wmem_strdup(gate->pool, text), (void *)name);
    return name;
}

static const char *
new_name(sos_gate_t *gate, sos_pseudonym_t as)
{
    static const char *const prefixes[SOS_AS_COUNT] = {
        "person", "contact", "host", "device", "vehicle", "cell", "call-id", "id", "uri"};
    return wmem_strdup_printf(gate->pool, "%s-%u", prefixes[as], ++gate->counts[as]);
}

static const char *
plain_name(sos_gate_t *gate, sos_pseudonym_t as, const char *text)
{
    const char *name = wmem_map_lookup(gate->names, text);
    return name ? name : remember(gate, text, new_name(gate, as));
}

static bool
is_dialable(const sos_uri_t *uri)
{
    sos_number_t number;
    return !sos_param_has(uri->params, "gr") && sos_uri_number(uri, &number) &&
           number.len >= SOS_MIN_DIALABLE_DIGITS;
}

static uint64_t
party_key(const sos_uri_t *uri)
{
    if (is_dialable(uri))
        return sos_party_key(uri);
    return sos_param_has(uri->params, "gr") ? sos_uri_key(uri) : sos_uri_user_key(uri);
}

static const char *
find_party(const sos_gate_t *gate, const sos_uri_t *uri)
{
    uint64_t key = party_key(uri);
    const party_t *party = wmem_map_lookup(gate->parties, &key);
    for (int n = 0; party && n < MAX_NAMESAKES; party = party->next, n++) {
        sos_uri_t known = sos_uri_of(party->uri);
        if (!is_dialable(uri) || sos_same_party(uri, &known))
            return party->name;
    }
    return NULL;
}

static const char *
add_party(sos_gate_t *gate, sos_pseudonym_t as, const char *text)
{
    sos_uri_t uri = sos_uri_of(text);
    party_t *party = wmem_new(gate->pool, party_t);
    party->key = party_key(&uri);
    party->next = wmem_map_lookup(gate->parties, &party->key);
    party->uri = wmem_strdup(gate->pool, text);
    party->name = new_name(gate, as);
    wmem_map_insert(gate->parties, &party->key, party);
    return party->name;
}

/* sip:911@host-2 and sip:sos@host-2 say what was dialled and name nobody. */
static const char *
service_address(sos_gate_t *gate, const sos_uri_t *uri)
{
    sos_span_t name = sos_uri_name(uri);
    if (uri->scheme == SOS_SCHEME_OTHER || !name.len)
        return NULL;

    char *user = sos_string(gate->pool, name);
    bool is_dialled = g_strcmp0(wmem_map_lookup(gate->names, user), user) == 0;
    if (!is_dialled && !sos_span_is(name, "sos") && !sos_span_is(name, "anonymous"))
        return NULL;
    if (uri->scheme == SOS_SCHEME_TEL)
        return wmem_strdup_printf(gate->pool, "tel:%s", user);
    const char *host = uri->host.len ? sos_string_lower(gate->pool, uri->host) : "";
    return wmem_strdup_printf(gate->pool, "%s:%s@%s",
                              uri->scheme == SOS_SCHEME_SIPS ? "sips" : "sip", user,
                              plain_name(gate, SOS_AS_HOST, host));
}

/* test@fire.invalid is somebody, however common its words. */
static bool
is_harmless(const char *text)
{
    return !strchr(text, '@') && sos_is_vocabulary(sos_span_of(text));
}

static const char *
uri_name(sos_gate_t *gate, sos_pseudonym_t as, const char *text)
{
    const char *name = wmem_map_lookup(gate->names, text);
    if (name)
        return name;
    if (sos_span_starts(sos_span_of(text), "urn:") && is_harmless(text))
        return text;

    sos_uri_t uri = sos_uri_of(text);
    name = service_address(gate, &uri);
    if (!name)
        name = find_party(gate, &uri);
    return remember(gate, text, name ? name : add_party(gate, as, text));
}

const char *
sos_gate_name(sos_gate_t *gate, sos_pseudonym_t as, const char *text)
{
    if (!gate->redact || !text || !*text)
        return text;
    if (as == SOS_AS_PERSON || as == SOS_AS_CONTACT)
        return uri_name(gate, as, text);
    return plain_name(gate, as, text);
}

sos_peer_t
sos_gate_peer(sos_gate_t *gate, sos_peer_t peer)
{
    return (sos_peer_t){sos_gate_name(gate, SOS_AS_HOST, peer.address), peer.port};
}

const char *
sos_gate_term(sos_gate_t *gate, const char *text)
{
    if (!gate->redact || !text || is_harmless(text))
        return text;
    return SOS_REDACTED;
}

const char *
sos_gate_prose(sos_gate_t *gate, const char *text)
{
    return gate->redact && text ? SOS_REDACTED : text;
}

const char *
sos_gate_dialled(sos_gate_t *gate, const char *number)
{
    if (!gate->redact || !number)
        return number;
    if (strlen(number) >= SOS_MIN_DIALABLE_DIGITS)
        return uri_name(gate, SOS_AS_PERSON, number);
    return remember(gate, number, wmem_strdup(gate->pool, number));
}

/* Hands out no new pseudonym: those must not depend on which findings a filter selects. */
static const char *
quoted_name(sos_gate_t *gate, const char *text)
{
    const char *name = wmem_map_lookup(gate->names, text);
    if (name)
        return name;
    if (is_harmless(text))
        return text;
    sos_uri_t uri = sos_uri_of(text);
    name = find_party(gate, &uri);
    return name ? name : SOS_REDACTED;
}

const char *
sos_gate_wording(sos_gate_t *gate, const char *wording)
{
    if (!gate->redact)
        return sos_unmarked(gate->pool, wording);

    wmem_strbuf_t *out = wmem_strbuf_new(gate->pool, "");
    for (sos_span_t rest = sos_span_of(wording); rest.len;) {
        sos_span_t ours = sos_span_cut(&rest, SOS_PRIVATE_OPEN);
        wmem_strbuf_append_len(out, ours.p, ours.len);
        if (!rest.p)
            break;
        sos_span_t quoted = sos_span_cut(&rest, SOS_PRIVATE_CLOSE);
        wmem_strbuf_append(out, quoted_name(gate, sos_string(gate->pool, quoted)));
    }
    return sos_unmarked(gate->pool, wmem_strbuf_finalize(out));
}

static sos_point_t
coarse_point(sos_point_t point)
{
    return (sos_point_t){round(point.lat / SOS_COARSE_DEGREES) * SOS_COARSE_DEGREES,
                         round(point.lon / SOS_COARSE_DEGREES) * SOS_COARSE_DEGREES};
}

static bool
is_town_or_larger(const sos_civic_t *civic)
{
    static const char *const names[] = {"country", "A1", "A2", "A3"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        if (strcmp(sos_civic_elements[civic->element].name, names[i]) == 0)
            return true;
    }
    return false;
}

/* A digit betrays a postcode or house number in the wrong element. */
static void
copy_town(sos_gate_t *gate, const sos_place_t *place, sos_place_t *copy)
{
    sos_civic_t **tail = &copy->civic;
    for (const sos_civic_t *civic = place->civic; civic; civic = civic->next) {
        const char *text = civic->value.text;
        if (!is_town_or_larger(civic) || strpbrk(text, "0123456789"))
            continue;
        *tail = wmem_new0(gate->pool, sos_civic_t);
        (*tail)->element = civic->element;
        (*tail)->value.text = text;
        tail = &(*tail)->next;
        copy->address =
            copy->address ? wmem_strdup_printf(gate->pool, "%s, %s", text, copy->address) : text;
    }
    if (place->address && !copy->address)
        copy->address = SOS_REDACTED;
}

const sos_place_t *
sos_gate_place(sos_gate_t *gate, const sos_place_t *place)
{
    if (!gate->redact || !place)
        return place;
    sos_place_t *copy = sos_place_new(gate->pool);
    copy->shape = place->shape;
    copy->position = coarse_point(place->position);
    copy->method.text = sos_gate_term(gate, place->method.text);
    copy_town(gate, place, copy);
    return copy;
}

static const char *
network_code(const char *text)
{
    return text && strlen(text) <= 3 && !text[strspn(text, "0123456789")] ? text : NULL;
}

const sos_cell_t *
sos_gate_cell(sos_gate_t *gate, const sos_cell_t *cell)
{
    if (!gate->redact || !cell)
        return cell;
    sos_cell_t *copy = wmem_new0(gate->pool, sos_cell_t);
    copy->access.text = sos_gate_term(gate, cell->access.text);
    copy->cell.text = sos_gate_name(gate, SOS_AS_CELL, cell->cell.text);
    copy->mcc.text = network_code(cell->mcc.text);
    copy->mnc.text = network_code(cell->mnc.text);
    return copy;
}

const sos_msd_t *
sos_gate_msd(sos_gate_t *gate, const sos_msd_t *msd)
{
    if (!gate->redact || !msd)
        return msd;
    sos_msd_t *copy = wmem_new0(gate->pool, sos_msd_t);
    copy->version = msd->version;
    copy->id = msd->id;
    copy->automatic = msd->automatic;
    copy->test = msd->test;
    copy->trusted = msd->trusted;
    copy->vehicle_type = msd->vehicle_type;
    copy->vin.text = sos_gate_name(gate, SOS_AS_VEHICLE, msd->vin.text);
    memcpy(copy->propulsion, msd->propulsion, sizeof copy->propulsion);
    copy->time = msd->time;
    copy->position.known = msd->position.known;
    copy->position.point = coarse_point(msd->position.point);
    copy->occupants = msd->occupants;
    return copy;
}

const sos_data_item_t *
sos_gate_items(sos_gate_t *gate, const sos_data_item_t *items)
{
    if (!gate->redact)
        return items;
    sos_data_item_t *copies = NULL;
    sos_data_item_t **tail = &copies;
    for (; items; items = items->next) {
        const char *text = items->value.text;
        *tail = wmem_new0(gate->pool, sos_data_item_t);
        (*tail)->element = items->element;
        (*tail)->value.text = sos_data_elements[items->element].personal
                                  ? sos_gate_prose(gate, text)
                                  : sos_gate_term(gate, text);
        tail = &(*tail)->next;
    }
    return copies;
}
