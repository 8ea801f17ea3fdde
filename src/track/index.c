/* The tracker's look-ups.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "track/index.h"

#define FIRST_SWEEP 256

typedef struct {
    uint64_t key;
    void *value;
} entry_t;

sos_index_t
sos_index_new(wmem_allocator_t *pool)
{
    return (sos_index_t){g_hash_table_new(g_int64_hash, g_int64_equal), pool};
}

void
sos_index_free(sos_index_t *index)
{
    g_hash_table_destroy(index->table);
}

static uint64_t
full_key(sos_key_t kind, uint64_t key)
{
    return sos_hash_number(sos_hash_number(0, kind), key);
}

void *
sos_index_get(const sos_index_t *index, sos_key_t kind, uint64_t key)
{
    key = full_key(kind, key);
    const entry_t *entry = g_hash_table_lookup(index->table, &key);
    return entry ? entry->value : NULL;
}

void
sos_index_put(sos_index_t *index, sos_key_t kind, uint64_t key, void *value)
{
    key = full_key(kind, key);
    entry_t *entry = g_hash_table_lookup(index->table, &key);
    if (!entry) {
        entry = wmem_new(index->pool, entry_t);
        entry->key = key;
        g_hash_table_add(index->table, entry);
    }
    entry->value = value;
}

sos_leases_t
sos_leases_new(GDestroyNotify destroy)
{
    return (sos_leases_t){g_hash_table_new_full(g_int64_hash, g_int64_equal, destroy, NULL),
                          FIRST_SWEEP};
}

void
sos_leases_free(sos_leases_t *leases)
{
    g_hash_table_destroy(leases->table);
}

void *
sos_leases_get(const sos_leases_t *leases, uint64_t key, sos_time_t now)
{
    sos_lease_t *lease = g_hash_table_lookup(leases->table, &key);
    return lease && lease->expires >= now ? lease : NULL;
}

static gboolean
has_expired(gpointer lease, gpointer value G_GNUC_UNUSED, gpointer now)
{
    return ((const sos_lease_t *)lease)->expires < *(const sos_time_t *)now;
}

void *
sos_leases_add(sos_leases_t *leases, uint64_t key, sos_time_t now, size_t size)
{
    /* Sweeping only when the table has doubled keeps the cost for each entry constant. */
    if (g_hash_table_size(leases->table) >= leases->next_sweep) {
        g_hash_table_foreach_remove(leases->table, has_expired, &now);
        leases->next_sweep = MAX(FIRST_SWEEP, 2 * g_hash_table_size(leases->table));
    }
    sos_lease_t *lease = g_malloc0(size);
    *lease = (sos_lease_t){key, now};
    g_hash_table_add(leases->table, lease);
    return lease;
}
