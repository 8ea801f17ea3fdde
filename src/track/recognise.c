/* Decides whether a message with an unknown Call-ID starts a call.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "track/recognise.h"

#include "track/legs.h"
#include "track/outcome.h"

static sos_recognition_t
as(sos_kind_t kind)
{
    return (sos_recognition_t){.kind = kind, .caller = SOS_H_FROM};
}

static sos_recognition_t
recognise_request(const sos_event_t *event)
{
    const sos_tracker_t *tracker = event->tracker;
    sos_method_t method = event->message->method;
    if (sos_signs_evidence(event->signs, method))
        return as(method == SOS_M_INVITE ? SOS_KIND_CALL : SOS_KIND_MESSAGE);
    if (method != SOS_M_INVITE)
        return as(SOS_KIND_OTHER);

    sos_recognition_t found = as(SOS_KIND_CALLBACK);
    if (sos_signs_mark_callback(event->signs)) {
        found.callee = sos_callers_match(event);
        return found;
    }
    if (!tracker->story.calls->len)
        return as(SOS_KIND_OTHER);
    if (sos_legs_is_damaged(event) || sos_callers_follow_redirect(event))
        return as(SOS_KIND_CALL);

    if (tracker->unmarked_window)
        found.callee = sos_callers_match(event);
    bool recent = found.callee.call &&
                  sos_call_age(found.callee.call, event->packet->time) <= tracker->unmarked_window;
    found.kind = recent ? SOS_KIND_POSSIBLE_CALLBACK : SOS_KIND_OTHER;
    return found;
}

/* A re-INVITE goes to the other side's Contact and is seldom its sender's first request. */
static bool
is_tagged_by_mistake(const sos_event_t *event)
{
    const sos_signs_t *signs = event->signs;
    const sos_message_t *message = event->message;
    if (sos_called_urn(&signs->uri))
        return true;
    if (event->ordinary)
        return false;
    if (signs->uri.emergency)
        return message->cseq <= 1 || sos_span_equal(message->uri, event->to.uri);
    return sos_span_equal(message->uri, event->to.uri) &&
           (sos_signs_evidence(signs, SOS_M_INVITE) || signs->psap_callback.p);
}

/* The initial request was not captured, but To or From still shows who was called. */
static sos_recognition_t
recognise_later_message(sos_event_t *event, sos_signs_t *storage)
{
    const sos_message_t *message = event->message;
    bool in_session = message->method == SOS_M_INVITE || message->method == SOS_M_REFER ||
                      sos_method_follows_invite(message->method);
    sos_called_t to = sos_called_read(&event->tracker->plan, sos_event_to(event)->uri);
    sos_recognition_t found = as(in_session || !message->status ? SOS_KIND_CALL : SOS_KIND_MESSAGE);

    if (to.emergency && (in_session || sos_called_urn(&to) || message->method == SOS_M_MESSAGE)) {
        if (!event->signs)
            *storage = (sos_signs_t){.to = to};
    } else if (in_session || !message->status) {
        sos_span_t from = sos_header_address(message, SOS_H_FROM).uri;
        if (sos_urn_parse(from).form != SOS_URN_NONE) {
            *storage = (sos_signs_t){.to = sos_called_read(&event->tracker->plan, from)};
            found.caller = SOS_H_TO;
        } else if (!event->signs || !event->signs->uri.emergency) {
            return as(SOS_KIND_OTHER);
        }
    } else {
        return as(SOS_KIND_OTHER);
    }
    event->signs = storage;
    return found;
}

bool
sos_says_emergency(const sos_event_t *event)
{
    const sos_alt_service_t *alt = event->payload->content.alt;
    return alt && alt->type.text && !strcmp(alt->type.text, "emergency");
}

sos_recognition_t
sos_recognise(sos_event_t *event, sos_signs_t *signs)
{
    const sos_message_t *message = event->message;
    if (event->initial || (!message->status && message->method == SOS_M_INVITE)) {
        sos_event_signs(event, signs);
        event->initial = event->initial || is_tagged_by_mistake(event);
        if (event->initial)
            return recognise_request(event);
    }

    sos_recognition_t found =
        event->ordinary ? as(SOS_KIND_OTHER) : recognise_later_message(event, signs);
    if (found.kind == SOS_KIND_OTHER && message->status == 380 && sos_event_open(event) &&
        sos_says_emergency(event)) {
        found.kind = message->method == SOS_M_MESSAGE ? SOS_KIND_MESSAGE : SOS_KIND_CALL;
        found.by_response = true;
    }
    return found;
}
