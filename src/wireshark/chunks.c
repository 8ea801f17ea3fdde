/* Where a frame's SIP bytes are.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/chunks.h"

#include "wireshark/compat.h"

#define UDP_HEADER 8
#define MIN_TCP_HEADER 20

static struct {
    int sip, udp, tcp, icmp, icmpv6, tls, esp, websocket;
} protos;

void
sipsos_chunks_handoff(void)
{
    protos.sip = proto_get_id_by_filter_name("sip");
    protos.udp = proto_get_id_by_filter_name("udp");
    protos.tcp = proto_get_id_by_filter_name("tcp");
    protos.icmp = proto_get_id_by_filter_name("icmp");
    protos.icmpv6 = proto_get_id_by_filter_name("icmpv6");
    protos.tls = proto_get_id_by_filter_name("tls");
    protos.esp = proto_get_id_by_filter_name("esp");
    protos.websocket = proto_get_id_by_filter_name("websocket");
}

/* Protocol items only: asking for sip.msg_hdr as well would double the overhead. */
GArray *
sipsos_chunks_wanted(void)
{
    GArray *wanted = g_array_new(FALSE, FALSE, sizeof(int));
    g_array_append_val(wanted, protos.sip);
    if (SIPSOS_MUST_ASK_FOR_TRANSPORTS) {
        g_array_append_val(wanted, protos.udp);
        g_array_append_val(wanted, protos.tcp);
    }
    return wanted;
}

/* in_error_pkt is clear again by the time a post-dissector runs. */
sipsos_layers_t
sipsos_layers(const packet_info *pinfo)
{
    sipsos_layers_t layers = {.stream = pinfo->ptype == PT_TCP};
    for (wmem_list_frame_t *layer = wmem_list_head(pinfo->layers); layer;
         layer = wmem_list_frame_next(layer)) {
        int proto = GPOINTER_TO_INT(wmem_list_frame_data(layer));
        layers.quoted |= proto == protos.icmp || proto == protos.icmpv6;
        layers.tls |= proto == protos.tls;
        layers.stream &= proto != protos.websocket;
    }
    return layers;
}

static bool
is_item_of(const proto_node *node, int proto)
{
    return node->finfo && node->finfo->hfinfo->id == proto;
}

/* The next node in the tree's order. */
static proto_node *
advance(proto_node *node, bool descend)
{
    if (descend && node->first_child)
        return node->first_child;
    while (node && !node->next)
        node = node->parent;
    return node ? node->next : NULL;
}

proto_node *
sipsos_next_sip_item(proto_tree *tree, proto_node *previous)
{
    const GPtrArray *all = proto_get_finfo_ptr_array(tree, protos.sip);
    if (!all || !all->len || (previous && previous->finfo == g_ptr_array_index(all, all->len - 1)))
        return NULL;
    proto_node *node = previous ? advance(previous, false) : tree->first_child;
    while (node && !is_item_of(node, protos.sip))
        node = advance(node, true);
    return node;
}

/* The item's own length depends on whether the tree is visible. The buffer that its dissector was
 * given does not. */
static sipsos_chunk_t
chunk_of(const proto_node *item, uint32_t skip)
{
    field_info *info = item->finfo;
    tvbuff_t *given = fvalue_get_protocol(SIPSOS_FIELD_VALUE(info));
    sipsos_chunk_t chunk = {info->ds_tvb, (uint32_t)info->start + skip, SOS_NO_SPAN, false};
    if (!given || !chunk.source)
        return chunk;

    uint32_t captured = tvb_captured_length(given);
    uint32_t end =
        MIN((uint32_t)tvb_raw_offset(given) + captured, tvb_captured_length(chunk.source));
    chunk.cut = captured < tvb_reported_length(given);
    if (chunk.offset < end)
        chunk.bytes = sos_span(
            (const char *)tvb_get_ptr(chunk.source, (int)chunk.offset, (int)(end - chunk.offset)),
            end - chunk.offset);
    return chunk;
}

sipsos_chunk_t
sipsos_item_chunk(const proto_node *item)
{
    return chunk_of(item, 0);
}

bool
sipsos_transport_chunk(const packet_info *pinfo, proto_tree *tree, sipsos_chunk_t *chunk,
                       uint32_t *sequence)
{
    bool is_tcp = pinfo->ptype == PT_TCP;
    const proto_node *innermost = NULL;
    if (!is_tcp && pinfo->ptype != PT_UDP)
        return false;
    for (const proto_node *node = tree->first_child; node; node = node->next) {
        if (is_item_of(node, is_tcp ? protos.tcp : protos.udp))
            innermost = node;
    }
    if (!innermost || !tvb_bytes_exist(innermost->finfo->ds_tvb, innermost->finfo->start,
                                       is_tcp ? MIN_TCP_HEADER : UDP_HEADER))
        return false;

    uint32_t header = UDP_HEADER;
    if (is_tcp) {
        *sequence = tvb_get_ntohl(innermost->finfo->ds_tvb, innermost->finfo->start + 4);
        header = (tvb_get_ntohs(innermost->finfo->ds_tvb, innermost->finfo->start + 12) >> 12) * 4U;
    }
    *chunk = chunk_of(innermost, header);
    return chunk->bytes.len > 0 && proto_is_protocol_enabled(find_protocol_by_id(protos.sip));
}

static bool
follows_udp_header(const packet_info *pinfo, const sipsos_chunk_t *chunk)
{
    int header = (int)chunk->offset - UDP_HEADER;
    return pinfo->ptype == PT_UDP && header >= 0 &&
           tvb_get_ntohl(chunk->source, header) == (pinfo->srcport << 16 | pinfo->destport);
}

bool
sipsos_chunk_is_first_fragment(const packet_info *pinfo, const sipsos_chunk_t *chunk)
{
    return follows_udp_header(pinfo, chunk) &&
           tvb_get_ntohs(chunk->source, (int)chunk->offset - 4) > UDP_HEADER + chunk->bytes.len;
}

/* IP reassembly makes a data source that starts with the UDP header. So does ESP decryption. */
bool
sipsos_chunk_was_fragmented(const packet_info *pinfo, const sipsos_chunk_t *chunk)
{
    if (chunk->offset != UDP_HEADER || !follows_udp_header(pinfo, chunk))
        return false;
    int position = 0;
    for (const GSList *each = pinfo->data_src;
         each && get_data_source_tvb(each->data) != chunk->source; each = each->next)
        position++;
    return position > (wmem_list_find(pinfo->layers, GINT_TO_POINTER(protos.esp)) ? 1 : 0);
}

tvbuff_t *
sipsos_record_bytes(tvbuff_t *frame, packet_info *pinfo, const sos_record_t *record)
{
    const sos_origin_t *origin = &record->origin;
    int length = (int)origin->length;
    if (origin->stitched) {
        tvbuff_t *stitched = tvb_new_child_real_data(frame, (const uint8_t *)origin->stitched,
                                                     origin->length, length);
        add_new_data_source(pinfo, stitched, "Reassembled SIP");
        return stitched;
    }
    for (const GSList *each = pinfo->data_src; each; each = each->next) {
        tvbuff_t *source = get_data_source_tvb(each->data);
        if (!origin->in_frame || !tvb_bytes_exist(source, (int)origin->offset, length))
            continue;
        const char *bytes = (const char *)tvb_get_ptr(source, (int)origin->offset, length);
        if (sos_span_hash(0, sos_span(bytes, origin->length)) == record->digest)
            return tvb_new_subset_length(source, (int)origin->offset, length);
    }
    return tvb_new_subset_length(frame, 0, 0);
}
