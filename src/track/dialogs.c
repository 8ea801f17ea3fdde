/* Ordinary INVITE dialogs.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "track/dialogs.h"

#define MAX_HELD_MESSAGES 32
#define MAX_HELD_BYTES ((size_t)32 * 1024)
#define RINGING_TIMEOUT SOS_SECONDS(300)
#define IDLE_TIMEOUT SOS_SECONDS(12 * 3600)

void
sos_dialog_release(sos_dialog_t *dialog)
{
    while (dialog->held) {
        sos_held_t *next = dialog->held->next;
        g_free(dialog->held);
        dialog->held = next;
    }
}

static void
destroy(gpointer dialog)
{
    sos_dialog_release(dialog);
    g_free(dialog);
}

sos_leases_t
sos_dialogs_new(void)
{
    return sos_leases_new(destroy);
}

static void
hold(const sos_event_t *event, sos_dialog_t *dialog)
{
    sos_held_t **tail = &dialog->held;
    for (unsigned count = 1; *tail; tail = &(*tail)->next) {
        if (++count > MAX_HELD_MESSAGES)
            return;
    }
    sos_span_t raw = event->message->raw;
    if (raw.len > MAX_HELD_BYTES)
        return;
    sos_held_t *held = g_malloc(sizeof *held + raw.len);
    *held = (sos_held_t){NULL, *event->packet, event->message->cut,
                         sos_span(memcpy(held + 1, raw.p, raw.len), raw.len)};
    held->packet.origin.stitched = NULL;
    *tail = held;
}

/* A challenge is followed up, and a proxy may try elsewhere after a failure. */
static bool
may_go_on(const sos_message_t *message)
{
    return message->status == 401 || message->status == 407 ||
           (message->lines.repeated & SOS_H_BIT(SOS_H_VIA)) ||
           sos_span_find(sos_header(message, SOS_H_VIA), ',');
}

static sos_time_t
note_setup(const sos_event_t *event, sos_dialog_t *dialog)
{
    const sos_message_t *message = event->message;
    if (message->method == SOS_M_INVITE && sos_is_success(message->status)) {
        dialog->answered = true;
        sos_dialog_release(dialog);
        return IDLE_TIMEOUT;
    }
    if (message->method == SOS_M_INVITE && message->status >= 300 && !may_go_on(message)) {
        dialog->ended = true;
        sos_dialog_release(dialog);
        return SOS_TRANSACTION_TIMEOUT;
    }
    hold(event, dialog);
    return RINGING_TIMEOUT;
}

void
sos_dialog_note(const sos_event_t *event, sos_dialog_t *dialog)
{
    const sos_message_t *message = event->message;
    sos_time_t now = event->packet->time;
    if (event->initial && message->method == SOS_M_INVITE) {
        if (!dialog)
            dialog = sos_leases_add(&event->tracker->dialogs, event->call_key, now, sizeof *dialog);
        dialog->ended = false;
    }
    if (!dialog)
        return;

    if (message->method == SOS_M_BYE) {
        dialog->ended = true;
        sos_dialog_release(dialog);
    }
    if (dialog->ended)
        dialog->lease.expires = now + SOS_TRANSACTION_TIMEOUT;
    else
        dialog->lease.expires = now + (dialog->answered ? IDLE_TIMEOUT : note_setup(event, dialog));
}
