// An OpenXR API layer that makes Monado behave as other runtimes are reported to (see docs/internals/rendering.md).
// It reads one word from /run/quirk at every frame, and counts calls of xrWaitFrame in /run/waits. While a frame
// has depth for both eyes, /run/depth exists.
#include <openxr/openxr.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// The loader's side of the handshake, which Debian 12's headers lack.
typedef struct NextLayer {
    int type; uint32_t version; size_t size;
    char name[XR_MAX_API_LAYER_NAME_SIZE];
    PFN_xrGetInstanceProcAddr find;
    XrResult (*create)(const XrInstanceCreateInfo *, const void *, XrInstance *);
    struct NextLayer *next;
} NextLayer;
typedef struct { int type; uint32_t version; size_t size; void *loader; char settings[512]; NextLayer *next; } Chain;
typedef struct {
    int type; uint32_t version; size_t size; uint32_t interface; XrVersion api;
    PFN_xrGetInstanceProcAddr find;
    XrResult (*create)(const XrInstanceCreateInfo *, const Chain *, XrInstance *);
} Request;

// The event of XR_EXT_user_presence, which they lack too.
typedef struct { int type; const void *next; XrSession session; XrBool32 is_present; } PresenceEvent;
enum { PRESENCE_EVENT = 1000470000 };

static PFN_xrGetInstanceProcAddr next_find;
static PFN_xrWaitFrame next_wait;
static PFN_xrBeginFrame next_begin;
static PFN_xrEndFrame next_end;
static PFN_xrCreateSession next_session;
static PFN_xrPollEvent next_poll;
static PFN_xrCreateAction next_action;
static PFN_xrCreateActionSpace next_action_space;
static PFN_xrLocateSpace next_locate;
static PFN_xrGetSystemProperties next_system;
static XrAction gaze_action;
static PFN_xrSuggestInteractionProfileBindings next_suggest;
static PFN_xrGetActionStateBoolean next_boolean;
static XrAction aim_action, pinch_actions[2];
static XrSpace aim_space;
static XrSpace gaze_space;
static XrSession current;
static int steps_down, has_said_absent;
static XrFrameState last;
static long waits;
static _Atomic int faked_begins, faked_ends;

static int quirk_is(const char *word) {
    char now[32] = "";
    FILE *file = fopen("/run/quirk", "r");
    if (!file) return 0;
    int read = fscanf(file, "%31s", now);
    fclose(file);
    return read == 1 && !strcmp(now, word);
}

static int is_latched(void) { return quirk_is("latched") || quirk_is("latched-unfocused"); }

static XrResult wait_frame(XrSession session, const XrFrameWaitInfo *info, XrFrameState *state) {
    FILE *count = fopen("/run/waits.new", "w");
    if (count) fprintf(count, "%ld\n", ++waits), fclose(count), rename("/run/waits.new", "/run/waits");
    if (quirk_is("unpaced") && last.predictedDisplayTime) {
        state->predictedDisplayTime = ++last.predictedDisplayTime;
        state->predictedDisplayPeriod = last.predictedDisplayPeriod;
        state->shouldRender = XR_FALSE;
        faked_begins++;
        faked_ends++;
        return XR_SUCCESS;
    }
    if (quirk_is("standby")) usleep(500000);
    if (quirk_is("jitter")) usleep(rand() % 30000);
    XrResult result = next_wait(session, info, state);
    if (XR_FAILED(result)) return result;
    if (is_latched()) state->shouldRender = XR_FALSE;
    last = *state;
    return result;
}

static XrResult begin_frame(XrSession session, const XrFrameBeginInfo *info) {
    if (faked_begins == 0) return next_begin(session, info);
    faked_begins--;
    return XR_SUCCESS;
}

static void note_depth(const XrCompositionLayerProjection *layer) {
    int eyes_with_depth = 0;
    for (uint32_t eye = 0; layer->type == XR_TYPE_COMPOSITION_LAYER_PROJECTION && eye < layer->viewCount; eye++) {
        const XrBaseInStructure *chained = layer->views[eye].next;
        eyes_with_depth += chained && chained->type == XR_TYPE_COMPOSITION_LAYER_DEPTH_INFO_KHR;
    }
    FILE *mark = eyes_with_depth == 2 ? fopen("/run/depth", "w") : NULL;
    if (mark) fclose(mark);
    else unlink("/run/depth");
}

static XrResult end_frame(XrSession session, const XrFrameEndInfo *info) {
    if (faked_ends > 0) {
        faked_ends--;
        return XR_SUCCESS;
    }
    if (info->layerCount > 0) note_depth((const XrCompositionLayerProjection *)info->layers[0]);
    if (info->layerCount > 0 && quirk_is("no-depth") && access("/run/depth", F_OK) == 0) return XR_ERROR_LAYER_INVALID;
    if (info->layerCount > 0 && quirk_is("slow-submit")) usleep(500000);
    return next_end(session, info);
}

static XrResult create_session(XrInstance instance, const XrSessionCreateInfo *info, XrSession *session) {
    if (is_latched()) unlink("/run/quirk");
    XrResult result = next_session(instance, info, session);
    current = *session, steps_down = has_said_absent = 0, last.predictedDisplayTime = 0;
    return result;
}

// An unworn headset steps down from FOCUSED, and back up when it is worn again.
static XrResult poll_event(XrInstance instance, XrEventDataBuffer *event) {
    const XrSessionState states[] = {XR_SESSION_STATE_FOCUSED, XR_SESSION_STATE_VISIBLE, XR_SESSION_STATE_SYNCHRONIZED};
    int wanted = quirk_is("unpaced") ? 2 : quirk_is("standby") || quirk_is("unfocused") || quirk_is("latched-unfocused");
    XrResult result = next_poll(instance, event);
    if (result != XR_EVENT_UNAVAILABLE || !last.predictedDisplayTime) return result;
    if (quirk_is("absent") && !has_said_absent) {
        has_said_absent = 1;
        *(PresenceEvent *)event = (PresenceEvent){PRESENCE_EVENT, NULL, current, XR_FALSE};
        return XR_SUCCESS;
    }
    if (wanted == steps_down) return result;
    steps_down += wanted > steps_down ? 1 : -1;
    *(XrEventDataSessionStateChanged *)event = (XrEventDataSessionStateChanged){
        XR_TYPE_EVENT_DATA_SESSION_STATE_CHANGED, NULL, current, states[steps_down], last.predictedDisplayTime};
    return XR_SUCCESS;
}

static XrResult create_action(XrActionSet set, const XrActionCreateInfo *info, XrAction *action) {
    XrResult result = next_action(set, info, action);
    if (!strcmp(info->actionName, "gaze")) gaze_action = *action;
    if (!strcmp(info->actionName, "right_aim")) aim_action = *action;
    return result;
}

static XrResult create_action_space(XrSession session, const XrActionSpaceCreateInfo *info, XrSpace *space) {
    XrResult result = next_action_space(session, info, space);
    if (info->action == gaze_action) gaze_space = *space;
    if (info->action == aim_action) aim_space = *space;
    return result;
}

// Monado offers the extension for the gaze, but its simulated headset has no eye tracker.
static XrResult system_properties(XrInstance instance, XrSystemId system, XrSystemProperties *properties) {
    XrResult result = next_system(instance, system, properties);
    XrSystemEyeGazeInteractionPropertiesEXT *gaze = properties->next;
    if (gaze && gaze->type == XR_TYPE_SYSTEM_EYE_GAZE_INTERACTION_PROPERTIES_EXT && quirk_is("gaze")) {
        gaze->supportsEyeGazeInteraction = XR_TRUE;
    }
    return result;
}

static int has_hand(void) { return quirk_is("hands") || quirk_is("pinch"); }

static int path_is(XrInstance instance, XrPath path, const char *name) {
    PFN_xrStringToPath to_path;
    XrPath named;
    next_find(instance, "xrStringToPath", (PFN_xrVoidFunction *)&to_path);
    return XR_SUCCEEDED(to_path(instance, name, &named)) && named == path;
}

// This layer stands in for XR_EXT_hand_interaction, which Monado lacks. Only the right hand is ever seen.
static XrResult suggest(XrInstance instance, const XrInteractionProfileSuggestedBinding *offer) {
    if (!path_is(instance, offer->interactionProfile, "/interaction_profiles/ext/hand_interaction_ext")) {
        return next_suggest(instance, offer);
    }
    for (uint32_t index = 0, found = 0; index < offer->countSuggestedBindings && found < 2; index++) {
        XrActionSuggestedBinding bound = offer->suggestedBindings[index];
        if (path_is(instance, bound.binding, "/user/hand/right/input/pinch_ext/value")) pinch_actions[found++] = bound.action;
    }
    return XR_SUCCESS;
}

static XrResult boolean_state(XrSession session, const XrActionStateGetInfo *info, XrActionStateBoolean *state) {
    XrResult result = next_boolean(session, info, state);
    if ((info->action == pinch_actions[0] || info->action == pinch_actions[1]) && has_hand()) {
        state->isActive = XR_TRUE, state->currentState = quirk_is("pinch");
    }
    return result;
}

static XrResult locate_space(XrSpace space, XrSpace base, XrTime time, XrSpaceLocation *location) {
    XrResult result = next_locate(space, base, time, location);
    if (space == gaze_space && quirk_is("gaze")) {
        location->locationFlags = XR_SPACE_LOCATION_ORIENTATION_VALID_BIT | XR_SPACE_LOCATION_ORIENTATION_TRACKED_BIT;
        location->pose = (XrPosef){{0, 0.2164396f, 0, 0.976296f}, {0, 0, 0}};
    }
    if (space == aim_space && has_hand()) {
        location->locationFlags = XR_SPACE_LOCATION_ORIENTATION_VALID_BIT | XR_SPACE_LOCATION_POSITION_VALID_BIT;
        location->pose = (XrPosef){{0, 0, 0, 1}, {0.3f, -0.8f, -0.3f}};
    }
    return result;
}

static XrResult find(XrInstance instance, const char *name, PFN_xrVoidFunction *function) {
    XrResult result = next_find(instance, name, function);
#define WRAP(real, next, ours) \
    if (XR_SUCCEEDED(result) && !strcmp(name, #real)) next = (PFN_##real)*function, *function = (PFN_xrVoidFunction)ours
    WRAP(xrWaitFrame, next_wait, wait_frame);
    WRAP(xrBeginFrame, next_begin, begin_frame);
    WRAP(xrEndFrame, next_end, end_frame);
    WRAP(xrCreateSession, next_session, create_session);
    WRAP(xrCreateAction, next_action, create_action);
    WRAP(xrCreateActionSpace, next_action_space, create_action_space);
    WRAP(xrLocateSpace, next_locate, locate_space);
    WRAP(xrGetSystemProperties, next_system, system_properties);
    WRAP(xrPollEvent, next_poll, poll_event);
    WRAP(xrSuggestInteractionProfileBindings, next_suggest, suggest);
    WRAP(xrGetActionStateBoolean, next_boolean, boolean_state);
    return result;
}

static XrResult create(const XrInstanceCreateInfo *info, const Chain *chain, XrInstance *instance) {
    Chain rest = *chain;
    rest.next = chain->next->next;
    next_find = chain->next->find;
    const char *names[info->enabledExtensionCount + 1];
    XrInstanceCreateInfo known = *info;
    known.enabledExtensionNames = names, known.enabledExtensionCount = 0;
    for (uint32_t index = 0; index < info->enabledExtensionCount; index++) {
        const char *name = info->enabledExtensionNames[index];
        if (strcmp(name, "XR_EXT_hand_interaction")) names[known.enabledExtensionCount++] = name;
    }
    return chain->next->create(&known, &rest, instance);
}

XrResult xrNegotiateLoaderApiLayerInterface(const void *loader, const char *name, Request *request) {
    request->interface = 1, request->api = XR_MAKE_VERSION(1, 0, 0), request->find = find, request->create = create;
    return XR_SUCCESS;
}
