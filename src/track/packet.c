/* Keys for addresses.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "track/packet.h"

uint64_t
sos_address_key(const sos_endpoint_t *endpoint)
{
    uint64_t halves[2];
    memcpy(halves, endpoint->address, sizeof halves);
    return sos_hash_number(sos_hash_number(endpoint->length, halves[0]), halves[1]);
}

uint64_t
sos_direction(const sos_endpoint_t *from, const sos_endpoint_t *to)
{
    uint64_t sender = sos_address_key(from);
    uint64_t receiver = sos_address_key(to);
    if (sender == receiver)
        receiver = (uint64_t)from->port << 16 | to->port;
    return sos_hash_number(sos_hash_number(0, sender), receiver);
}
