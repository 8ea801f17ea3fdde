/* Ties a new call to what came before it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "track/cases.h"

#include "track/devices.h"
#include "track/egruu.h"
#include "track/outcome.h"
#include "track/registration.h"

void
sos_case_tie_callback(const sos_event_t *event, sos_call_t *callback, sos_callee_t callee)
{
    callback->callback_of = callee.call;
    callback->match = callee.match;
    if (callee.call)
        callback->delay = sos_call_age(callee.call, event->packet->time);
}

void
sos_case_untie_callback(sos_call_t *callback)
{
    sos_call_t *call = callback->callback_of;
    if (!call)
        return;
    call->state->last_callback = NULL;
    for (sos_call_t **link = &call->callbacks; *link;) {
        if (*link == callback) {
            *link = callback->next_callback;
        } else {
            call->state->last_callback = *link;
            link = &(*link)->next_callback;
        }
    }
    callback->callback_of = NULL;
}

static void
use_registration(sos_call_t *call, sos_registration_t *registration)
{
    call->registration = registration;
    call->registration_in = registration->granted;
}

static void
find_emergency_registration(const sos_event_t *event, sos_call_t *call,
                            const sos_contact_t *contact)
{
    sos_time_t now = event->packet->time;
    sos_registration_t *named = contact && contact->marked
                                    ? sos_devices_by_contact(event, SOS_KEY_EMERGENCY, contact)
                                    : NULL;
    sos_registration_t *registration =
        named ? named : sos_devices_find(event, SOS_KEY_EMERGENCY, contact);
    call->state->registration_expired = named && sos_registration_has_expired(named, now);
    if (registration && (named || sos_registration_is_live(registration, now)))
        use_registration(call, registration);
}

void
sos_case_tie_retry(const sos_event_t *event, sos_call_t *call, uint64_t instance_key)
{
    sos_call_t *failed = sos_callers_failed(event, call->identities, instance_key);
    if (!failed || failed->kind != call->kind)
        return;
    call->retry_of = failed;
    if (call->hops)
        call->hops->retry_of = failed->first;
    if (!failed->retry_in)
        failed->retry_in = call->first;
    failed->state->retried = call->first->time;
}

static void
introduce_emergency(const sos_event_t *event, sos_call_t *call)
{
    struct sos_call_state *state = call->state;
    sos_contact_t storage;
    const sos_contact_t *contact = sos_contact_first(event->message, &storage) ? &storage : NULL;

    sos_egruu_t *egruu =
        contact && call->hops->egruu ? sos_egruu_use(event, call, &contact->uri, contact) : NULL;
    if (egruu)
        egruu->last_call = call;
    if (!call->registration)
        find_emergency_registration(event, call, contact);
    if (!state->device)
        state->device = sos_devices_find(event, SOS_KEY_HOLDER, contact);
    if (state->device) {
        state->device->state->last_call = call;
        state->device_held_egruu = state->device->state->holds_egruu &&
                                   sos_registration_is_live(state->device, event->packet->time) &&
                                   !state->device->state->asked;
    }

    if (!call->leg_of)
        sos_case_tie_retry(event, call, contact ? contact->instance_key : 0);
}

/* After a proxy has routed the callback, only To still has the eGRUU. */
static void
use_callback_egruu(const sos_event_t *event, sos_call_t *call)
{
    sos_uri_t uri = sos_uri_parse(event->message->uri);
    if (!sos_is_egruu(event->tracker, &uri))
        uri = sos_uri_parse(event->to.uri);
    if (!sos_is_egruu(event->tracker, &uri))
        return;

    struct sos_call_state *state = call->state;
    sos_egruu_use(event, call, &uri, NULL);
    /* A PSAP may add psapcb to a Contact that lacked it (draft-holmberg 6.6). */
    state->egruu_unknown &= call->match < SOS_MATCH_CONTACT;

    /* A capture that begins at a refresh may have missed the call. */
    const sos_tracker_t *tracker = event->tracker;
    bool would_show_call =
        state->device && (!state->device->state->seen_late ||
                          event->packet->time - tracker->story.start >= tracker->callback_window);
    state->unprovoked = would_show_call && !call->callback_of;
}

static void
introduce_callback(const sos_event_t *event, sos_call_t *callback)
{
    const sos_call_t *first_leg = callback->leg_of;
    if (first_leg && first_leg->callback_of)
        sos_case_tie_callback(event, callback,
                              (sos_callee_t){first_leg->callback_of, first_leg->match});
    use_callback_egruu(event, callback);

    sos_call_t *call = callback->callback_of;
    sos_contact_t target = {.uri = sos_uri_parse(event->message->uri)};
    target.key = sos_uri_key(&target.uri);
    sos_registration_t *registration = sos_devices_by_contact(event, SOS_KEY_EMERGENCY, &target);
    if (!registration && call && call->registration &&
        call->registration->kind == SOS_KIND_REGISTRATION)
        registration = call->registration;
    if (registration && !callback->registration)
        use_registration(callback, registration);

    if (call && !(first_leg && first_leg->callback_of == call)) {
        *(call->callbacks ? &call->state->last_callback->next_callback : &call->callbacks) =
            callback;
        call->state->last_callback = callback;
    }
}

void
sos_case_introduce(const sos_event_t *event, sos_call_t *call)
{
    if (sos_kind_is_emergency(call->kind))
        introduce_emergency(event, call);
    else
        introduce_callback(event, call);
}

void
sos_case_assign(sos_tracker_t *tracker, sos_call_t *call)
{
    if (call->case_number)
        return;
    const sos_call_t *earlier = call->callback_of ? call->callback_of : call->leg_of;
    const sos_registration_t *registration =
        call->registration ? call->registration : call->state->device;
    if (!earlier)
        earlier = call->retry_of;

    if (earlier)
        call->case_number = earlier->case_number;
    else
        call->case_number = registration ? registration->case_number : ++tracker->story.cases;
}
