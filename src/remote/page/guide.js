// The guide's page. It shows the state that the exhibit reports, and keeps none of its own, so it stays in step with
// the panel and with other tablets. All words from the exhibit are set as text, and never as markup.

/**
 * The parts of `GET /api/state` that the page reads.
 * @typedef {object} State
 * @property {Record<string, unknown>} settings
 * @property {number} eye_distance
 * @property {number} widest_eye_distance
 * @property {number | null} tour_seconds
 * @property {number} tour_length
 * @property {string | null} question
 * @property {number} radius
 * @property {number} spin
 * @property {{eye_distance: number, radius: number, spin: number}} goals
 * @property {string[]} visit_changes
 * @property {boolean} choosing_language
 * @property {string} gauge
 * @property {string | null} caption
 * @property {"attract" | "visit" | "countdown"} phase
 * @property {string[]} chapters
 * @property {number | null} chapter
 * @property {{code: string, name: string}[]} languages
 * @property {string} language
 * @property {boolean} paused
 * @property {boolean} open
 * @property {string | null} menu
 * @property {{today: number | null, total: number | null, this_run: number, details: Day | null}} visits
 * @property {Health} health
 *
 * @typedef {object} Day
 * @property {number[]} by_hour
 * @property {number[]} by_length
 * @property {number} seconds
 * @property {number} finished_tour
 * @property {Record<string, number>} languages
 * @property {number} lost_seconds
 *
 * @typedef {object} Health
 * @property {number} seconds
 * @property {boolean} headset
 * @property {number | null} frame_gpu_ms
 * @property {number} missed_frames
 * @property {number} quality_scale
 * @property {string | null} sound_device
 * @property {string | null} settings_fault
 *
 * @typedef {object} Schema The JSON Schema of a setting, or of a table of them.
 * @property {Record<string, Schema>} properties
 * @property {string} title
 * @property {string} description
 * @property {string} [type]
 * @property {string[]} [enum]
 * @property {number} minimum
 * @property {number} maximum
 */

/** @type {{settings: Schema, actions: string[][]}} What a remote may change, and each action's name and label. */
const DECLARED = JSON.parse(element("declared", HTMLScriptElement).text);
/** @param {string} key */
const schemaOf = (key) => key.split(".").reduce((table, name) => table?.properties[name], DECLARED.settings);

// All in milliseconds.
const STATE_PAUSE = 250;
const PREVIEW_PAUSE = 200;
const RETRY_PAUSE = 1000;
const SLIDER_PAUSE = 50;
const SEEK_AFTER = 600;
const REQUEST_LIMIT = 7000;
/** With no news for this long, the state or the picture is no longer taken for live. */
const STALE_AFTER = 3000;
const REFUSAL_SHOWS_FOR = 5000;
/** A control that the guide has touched is not moved by the exhibit's reports for this long. */
const HOLD_AFTER_TOUCH = 1500;

/** The eye distance's slider is linear below this many M, and logarithmic above, as the visitor's gauge is. */
const LINEAR_BELOW = 0.05;
/** The distance's slider is logarithmic between these many M. An orbit is possible there at any spin. */
const [NEAREST, FARTHEST] = [4, 200];
/** Over a neutron star it starts at this multiple of the star's radius. One sun's M is so many kilometres. */
const [ABOVE_STAR, SUN_KILOMETRES] = [1.05, 1.476625];
const [MOST_SPIN, MOST_VOLUME] = [schemaOf("hole.spin").maximum, schemaOf("sound.volume").maximum];
/** @param {number} radius */
const inM = (radius) => `${radius.toFixed(Math.abs(radius) < 10 ? 1 : 0)} M`;

/**
 * @typedef {object} Slider
 * @property {string} key The setting that it changes.
 * @property {(position: number) => number} valueAt
 * @property {(value: number) => number} positionOf
 * @property {(value: number) => string} spoken
 */
/** @type {Record<string, Slider>} */
const SLIDERS = {
  "eye-distance": eyeSlider(1),
  distance: distanceSlider({}),
  spin: {
    key: "hole.spin",
    valueAt: (position) => Math.min(position, MOST_SPIN),
    positionOf: (value) => value,
    spoken: (value) => `${Math.round(100 * value)}% of the fastest`,
  },
  volume: {
    key: "sound.volume",
    valueAt: (position) => position * MOST_VOLUME,
    positionOf: (value) => value / MOST_VOLUME,
    spoken: (value) => `${Math.round(100 * value)}%`,
  },
};

/** A finger that has moved this many pixels is dragging or scrolling. */
const TOUCH_SLOP = 10;
const NO_ANSWER = "No answer. Trying again…";
const PHASES = { attract: "Waiting for a visitor", visit: "Running", countdown: "The visitor has gone still" };

const token = new URLSearchParams(location.search).get("token") ?? "";
/** @type {Map<Element, number>} */
const touchedAt = new Map();
let refusalTimer = 0;
let silenceTimer = 0;
let previewTimer = 0;

/**
 * @param {number} widest The distance beyond which more would look the same.
 * @returns {Slider}
 */
function eyeSlider(widest) {
  const span = Math.log1p(widest / LINEAR_BELOW);
  return {
    key: "stereo.eye_distance",
    valueAt: (position) => Math.min(LINEAR_BELOW * Math.expm1(position * span), widest),
    positionOf: (value) => Math.log1p(value / LINEAR_BELOW) / span,
    spoken: (value) => (value ? `Eyes ${Number(value.toPrecision(2))} M apart` : "Flat"),
  };
}

/**
 * The distance's slider for the world of these settings. In a wormhole it runs from the far side, through the throat
 * in its middle, to home.
 * @param {Record<string, unknown>} settings
 * @returns {Slider}
 */
function distanceSlider(settings) {
  const [key, kind] = ["camera.radius", settings["spacetime.kind"]];
  if (kind === "wormhole") {
    const throat = Number(settings["wormhole.throat_radius"]);
    const span = Math.asinh(FARTHEST / throat);
    return {
      key,
      valueAt: (position) => throat * Math.sinh((2 * position - 1) * span),
      positionOf: (value) => 0.5 + (0.5 * Math.asinh(value / throat)) / span,
      spoken: (value) => `${inM(Math.abs(value))} from the middle, on ${value < 0 ? "the far" : "our"} side`,
    };
  }
  const kilometresPerM = SUN_KILOMETRES * Number(settings["neutron_star.mass"]);
  const starRadius = Number(settings["neutron_star.radius_km"]) / kilometresPerM;
  const nearest = kind === "neutron-star" ? ABOVE_STAR * starRadius : NEAREST;
  const ratio = Math.max(FARTHEST / nearest, 2);
  return {
    key,
    valueAt: (position) => nearest * ratio ** position,
    positionOf: (value) => Math.log(value / nearest) / Math.log(ratio),
    spoken: (value) => `${inM(value)} from the centre`,
  };
}

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} kind
 * @returns {T}
 */
function element(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no ${id}`);
  return found;
}

/** @param {number} milliseconds */
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/**
 * @param {string} path
 * @param {object} [body]
 */
function request(path, body) {
  return fetch(`/api/${path}`, {
    method: body ? "POST" : "GET",
    headers: { Authorization: `Bearer ${token}` },
    body: body && JSON.stringify(body),
    signal: AbortSignal.timeout(REQUEST_LIMIT),
  });
}

/**
 * Asks for a change, and shows why if it is refused.
 * @param {"set" | "action"} path
 * @param {object} body
 */
async function send(path, body) {
  let reason;
  try {
    const response = await request(path, body);
    const answer = await response.json();
    if (response.ok) return show(answer);
    reason = answer.error;
  } catch {
    reason = "The exhibit did not answer.";
  }
  const refusal = element("refusal", HTMLElement);
  refusal.textContent = reason;
  refusal.hidden = false;
  clearTimeout(refusalTimer);
  refusalTimer = setTimeout(() => (refusal.hidden = true), REFUSAL_SHOWS_FOR);
}

/**
 * Calls `onMove` when the guide means to move `slider`. A browser moves it as soon as a finger lands, which may be the
 * start of a scroll. So that move is held back until the finger goes sideways, or lifts where it landed.
 * @param {HTMLInputElement} slider
 * @param {() => void} onMove
 */
function whenMoved(slider, onMove) {
  /** @type {{x: number, y: number, before: string, heldBack: string | null, isScroll: boolean} | null} */
  let touch = null;
  const letThrough = () => {
    const position = touch?.isScroll ? null : touch?.heldBack;
    touch = null;
    if (!position) return;
    slider.value = position;
    onMove();
  };
  slider.addEventListener("touchstart", ({ changedTouches: [finger] }) => {
    touch = { x: finger.screenX, y: finger.screenY, before: slider.value, heldBack: null, isScroll: false };
  }, { passive: true });
  slider.addEventListener("touchmove", ({ changedTouches: [finger] }) => {
    if (!touch || touch.isScroll) return;
    const [across, down] = [Math.abs(finger.screenX - touch.x), Math.abs(finger.screenY - touch.y)];
    if (Math.hypot(across, down) < TOUCH_SLOP) return;
    if (across > 1.5 * down) letThrough();
    else touch.isScroll = true;
  }, { passive: true });
  slider.addEventListener("pointercancel", () => touch && (touch.isScroll = true));
  slider.addEventListener("touchend", letThrough);
  slider.addEventListener("touchcancel", () => (touch = null));
  slider.addEventListener("input", () => {
    if (!touch) return onMove();
    [touch.heldBack, slider.value] = [slider.value, touch.before];
  });
}

/**
 * Sends a slider's value as it moves: one request at a time, and always the latest value last.
 * @param {string} id
 */
function connectSlider(id) {
  const slider = element(id, HTMLInputElement);
  let [latest, isSending] = [NaN, false];
  whenMoved(slider, async () => {
    const { key, valueAt, spoken } = SLIDERS[id];
    latest = Number(valueAt(slider.valueAsNumber).toPrecision(3));
    slider.setAttribute("aria-valuetext", spoken(latest));
    if (isSending) return;
    isSending = true;
    touchedAt.set(slider, Infinity);
    for (let sent = NaN; sent !== latest; ) {
      sent = latest;
      await Promise.all([send("set", { [key]: sent }), pause(SLIDER_PAUSE)]);
    }
    touchedAt.set(slider, performance.now());
    isSending = false;
  });
}

/**
 * @param {string} id
 * @param {number} value Where the exhibit is heading. It glides there, and the slider must not fall back to meet it.
 * @param {string} spoken What a screen reader says of it.
 */
function showSlider(id, value, spoken = SLIDERS[id].spoken(value)) {
  const slider = element(id, HTMLInputElement);
  if (slider.matches(":active") || performance.now() - (touchedAt.get(slider) ?? -Infinity) < HOLD_AFTER_TOUCH) return;
  slider.valueAsNumber = SLIDERS[id].positionOf(value);
  if (slider.getAttribute("aria-valuetext") !== spoken) slider.setAttribute("aria-valuetext", spoken);
}

/**
 * Calls `onChoice` when an option is chosen. The keys change a closed list at each step through it, so a choice made
 * with them waits for Enter, or for the button that then appears.
 * @param {string} id
 * @param {(value: string) => Promise<void>} onChoice
 */
function connectChoice(id, onChoice) {
  const [select, go] = [element(id, HTMLSelectElement), element(`${id}-go`, HTMLButtonElement)];
  let isKeyDown = false;
  const choose = async () => {
    if (document.activeElement === go) select.focus();
    go.hidden = true;
    touchedAt.set(select, Infinity);
    await onChoice(select.value);
    touchedAt.delete(select);
  };
  select.addEventListener("keydown", (event) => {
    isKeyDown = event.key !== "Enter" && event.key !== " ";
    if (event.key === "Escape") go.hidden = true;
    if (event.key !== "Enter" || go.hidden) return;
    event.preventDefault();
    choose();
  });
  for (const name of ["keyup", "blur"]) select.addEventListener(name, () => (isKeyDown = false));
  select.addEventListener("change", () => (isKeyDown ? (go.hidden = false) : choose()));
  // The button takes no focus from a click, since some browsers would give it to nothing.
  go.addEventListener("mousedown", (event) => event.preventDefault());
  go.addEventListener("click", choose);
  select.parentElement?.addEventListener("focusout", ({ relatedTarget }) => {
    if (relatedTarget !== select && relatedTarget !== go) go.hidden = true;
  });
}

/**
 * @param {string} id
 * @param {string[][]} options Each is a value and its label.
 * @param {string} chosen
 */
function showChoice(id, options, chosen) {
  const select = element(id, HTMLSelectElement);
  if (!element(`${id}-go`, HTMLButtonElement).hidden || touchedAt.has(select)) return;
  // Touching a list that is open would close it, so it is left alone while nothing has changed.
  if (select.dataset.options !== JSON.stringify(options)) {
    select.dataset.options = JSON.stringify(options);
    select.replaceChildren(...options.map(([value, label]) => new Option(label, value)));
  }
  if (select.value !== chosen) select.value = chosen;
}

/** @param {State} state */
function showLists({ chapters, chapter, languages, language, choosing_language: isChoosing, phase }) {
  let noChapter = phase === "attract" ? "Waiting view" : "Free flight";
  if (isChoosing) noChapter = "Choosing a language";
  if (chapter) noChapter = "Opening view";
  showChoice("chapter", [["", noChapter], ...chapters.map((name, index) => [String(index + 1), name])], String(chapter ?? ""));
  // While the visitor chooses, none is marked, so that the guide can give any.
  const names = languages.map(({ code, name }) => [code, name]);
  showChoice("language", isChoosing ? [["", "Not chosen yet"], ...names] : names, isChoosing ? "" : language.toLowerCase());
}

/**
 * A setting's label, or its whole key if several settings share that label.
 * @param {string} key
 */
function nameOf(key) {
  const label = schemaOf(key)?.title;
  const all = Object.values(DECLARED.settings.properties).flatMap((table) => Object.values(table.properties));
  return all.filter(({ title }) => title === label).length === 1 ? label.toLowerCase() : key;
}

/**
 * A row with a list or a box for any setting. A scroll changes neither, and what the keys change waits for Enter.
 * @param {string} key
 */
function settingRow(key) {
  const { title, description, type, enum: words } = schemaOf(key);
  const choices = type === "boolean" ? [["Off", "false"], ["On", "true"]] : words?.map((word) => [word, word]);
  const control = Object.assign(document.createElement(choices ? "select" : "input"), { name: key, title: description });
  control.append(...(choices ?? []).map(([label, value]) => new Option(label, value)));
  let isKeyDown = false;
  const commit = async () => {
    let value = control.value;
    try {
      value = JSON.parse(value);
    } catch {
      // It is a word.
    }
    await send("set", { [key]: value });
    touchedAt.delete(control);
  };
  const events = /** @type {HTMLElement} */ (control);
  events.addEventListener("keydown", ({ key: pressed }) => {
    isKeyDown = Boolean(choices) && pressed !== "Enter" && pressed !== " ";
    if (choices && pressed === "Enter" && touchedAt.has(control)) commit();
  });
  events.addEventListener("keyup", () => (isKeyDown = false));
  events.addEventListener("change", () => isKeyDown || commit());
  events.addEventListener("input", () => touchedAt.set(control, Infinity));
  events.addEventListener("blur", () => {
    isKeyDown = false;
    touchedAt.delete(control);
  });
  const row = Object.assign(document.createElement("label"), { className: "row" });
  row.append(Object.assign(document.createElement("span"), { textContent: title }), control);
  return row;
}

/** Every setting by its table, and each action that has no button yet. */
function buildMoreSettings() {
  const buttons = Object.assign(document.createElement("div"), { className: "buttons" });
  for (const [action, textContent] of DECLARED.actions.filter(([name]) => !document.querySelector(`[data-action=${name}], #${name}`))) {
    buttons.append(Object.assign(document.createElement("button"), { textContent, onclick: () => send("action", { action }) }));
  }
  const tables = Object.entries(DECLARED.settings.properties).map(([name, { title, properties }]) => {
    const table = document.createElement("details");
    const rows = Object.keys(properties).map((leaf) => settingRow(`${name}.${leaf}`));
    table.append(Object.assign(document.createElement("summary"), { textContent: title }), ...rows);
    return table;
  });
  element("more", HTMLElement).append(buttons, ...tables);
}

/** @param {State} state */
function showMoreSettings({ settings }) {
  for (const control of document.querySelectorAll("#more [name]")) {
    if (!(control instanceof HTMLInputElement || control instanceof HTMLSelectElement) || touchedAt.has(control)) continue;
    const value = settings[control.name];
    const text = typeof value === "string" ? value : JSON.stringify(value);
    if (control.value !== text) control.value = text;
  }
}

/** @param {number} seconds */
const asMinutes = (seconds) => `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, "0")}`;

/** @param {number} seconds */
function showTimeValue(seconds) {
  element("tour-time-value", HTMLElement).textContent = asMinutes(seconds);
}

/** @param {State} state */
function showTourTime({ tour_seconds: seconds, tour_length: length, question }) {
  for (const button of element("questions", HTMLElement).querySelectorAll("button")) {
    button.setAttribute("aria-pressed", String(button.dataset.action === `ask_${question}`));
  }
  const slider = element("tour-time", HTMLInputElement);
  if (slider.matches(":active") || touchedAt.has(slider)) return;
  slider.max = String(Math.max(Math.ceil(length) - 1, 0));
  slider.valueAsNumber = seconds ?? 0;
  showTimeValue(seconds ?? 0);
}

/** The tour jumps only once the slider has come to rest, since each jump darkens the picture. */
function connectTourTime() {
  const slider = element("tour-time", HTMLInputElement);
  let timer = 0;
  whenMoved(slider, () => {
    const value = slider.valueAsNumber;
    touchedAt.set(slider, Infinity);
    showTimeValue(value);
    clearTimeout(timer);
    timer = setTimeout(() => send("action", { action: "seek", value }).then(() => touchedAt.delete(slider)), SEEK_AFTER);
  });
}

/** @param {State} state */
function showVisitChanges({ visit_changes: keys, phase }) {
  // A look changes many settings, which count as one.
  const isOfLook = (/** @type {string} */ key) =>
    keys.includes("scene.look") && /^(spacetime|hole|neutron_star|disc|flow|jet|hot_spots)\./.test(key);
  const names = keys.filter((key) => !isOfLook(key)).map(nameOf);
  const lasting = phase === "attract" ? "Changed for the next visitor only" : "Changed until this visit ends";
  element("visit", HTMLElement).hidden = keys.length === 0;
  element("visit-changes", HTMLElement).textContent = `${lasting}: ${names.join(", ")}.`;
}

/** @param {State} state */
function showHealth({ health, visits }) {
  const minutes = Math.floor(health.seconds / 60);
  const visitCounts = visits.today === null ? `${visits.this_run} since the start` : `${visits.today} today, ${visits.total} in all`;
  /** @type {[string, string, boolean][]} Each is a name, a value, and whether that is a fault. */
  const rows = [
    ["Visits", visitCounts, false],
    ["Headset", health.headset ? "Connected" : "Not found", !health.headset],
    ["Sound", health.sound_device ?? "No device", !health.sound_device],
    ["Picture", `${Math.round(100 * health.quality_scale)}% quality, ${health.frame_gpu_ms?.toFixed(1) ?? "?"} ms a frame`, false],
    ["Late frames", String(health.missed_frames), false],
    ["Running for", `${Math.floor(minutes / 60)} h ${minutes % 60} min`, false],
    ["Settings", health.settings_fault ?? "In order", health.settings_fault !== null],
  ];
  showRows("health", rows);
}

/**
 * @param {string} id
 * @param {[string, string, boolean][]} rows
 */
function showRows(id, rows) {
  const cells = rows.flatMap(([name, value, isFault]) => [
    Object.assign(document.createElement("dt"), { textContent: name }),
    Object.assign(document.createElement("dd"), { textContent: value, className: isFault ? "fault" : "" }),
  ]);
  element(id, HTMLElement).replaceChildren(...cells);
}

/** @param {State} state */
function showToday({ visits: { today, details }, languages }) {
  element("today-section", HTMLElement).hidden = !details;
  if (!details) return;
  const ended = details.by_length.reduce((sum, count) => sum + count, 0);
  const nameOfLanguage = (/** @type {string} */ code) => languages.find((known) => known.code === code)?.name ?? code;
  const spoken = Object.entries(details.languages).map(([code, count]) => `${nameOfLanguage(code)} ${count}`);
  showRows("today", [
    ["Visits", String(today), false],
    ["Finished the tour", String(details.finished_tour), false],
    ["Mean length", ended ? `${asMinutes(details.seconds / ended)} min` : "–", false],
    ["Languages", spoken.join(", ") || "–", false],
    ["Lost to faults", `${asMinutes(details.lost_seconds)} min`, details.lost_seconds >= 1],
  ]);
  const hours = [...details.by_hour.entries()].filter(([, count]) => count > 0);
  showRows("hours", hours.map(([hour, count]) => [`${hour}:00`, String(count), false]));
  element("hours", HTMLElement).querySelectorAll("dd").forEach((cell, index) => {
    const bar = Object.assign(document.createElement("span"), { className: "bar" });
    bar.style.width = `${(80 * hours[index][1]) / Math.max(...details.by_hour)}%`;
    cell.prepend(bar);
  });
}

/** @param {State} state */
function statusOf({ open, menu, paused, phase }) {
  if (!open) return "Closed";
  if (menu === "language") return "The visitor is choosing a language";
  if (menu) return "The visitor is choosing";
  return paused ? "Paused" : PHASES[phase];
}

/**
 * @param {string} words
 * @param {boolean} isConnected
 */
function showStatus(words, isConnected) {
  const status = element("status", HTMLElement);
  // A screen reader speaks each change.
  if (status.textContent !== words) Object.assign(status, { textContent: words, className: isConnected ? "" : "fault" });
  clearTimeout(silenceTimer);
  if (isConnected) silenceTimer = setTimeout(() => showStatus(NO_ANSWER, false), STALE_AFTER);
  else element("view", HTMLElement).classList.add("stale");
  element("controls", HTMLElement).inert = !isConnected;
}

/** @param {State} state */
function show(state) {
  const { settings, goals } = state;
  showStatus(statusOf(state), true);
  element("caption", HTMLElement).textContent = state.caption;
  element("gauge", HTMLElement).textContent = state.gauge;
  const eyesHaveArrived = goals.eye_distance === state.eye_distance;
  SLIDERS["eye-distance"] = eyeSlider(state.widest_eye_distance);
  showSlider("eye-distance", goals.eye_distance, eyesHaveArrived ? state.gauge.replace("\n", ", ") : undefined);
  SLIDERS.distance = distanceSlider(settings);
  element("spin-row", HTMLElement).hidden = element("throw", HTMLElement).hidden = settings["spacetime.kind"] !== "kerr";
  element("gravity-off", HTMLElement).setAttribute("aria-pressed", String(settings["lens.model"] === "none"));
  showSlider("distance", goals.radius);
  element("distance-value", HTMLElement).textContent = inM(state.radius);
  showSlider("spin", goals.spin);
  element("spin-value", HTMLElement).textContent = state.spin.toFixed(3);
  showSlider("volume", Number(settings["sound.volume"]));
  for (const button of document.querySelectorAll("button")) {
    const { key, off } = button.dataset;
    if (key) button.setAttribute("aria-pressed", String(String(settings[key]) !== off));
  }
  element("calm-fall", HTMLButtonElement).disabled = !settings["access.calm"];
  element("pause", HTMLElement).textContent = state.paused ? "Resume" : "Pause";
  element("pause", HTMLElement).dataset.action = state.paused ? "resume" : "pause";
  element("close", HTMLButtonElement).disabled = !state.open;
  for (const button of element("looks", HTMLElement).querySelectorAll("button")) {
    button.setAttribute("aria-pressed", String(button.dataset.look === settings["scene.look"]));
  }
  showLists(state);
  showTourTime(state);
  showVisitChanges(state);
  showMoreSettings(state);
  showToday(state);
  showHealth(state);
}

async function refreshState() {
  const response = await request("state").catch(() => null);
  if (!response?.ok) {
    showStatus(response?.status === 401 ? "Scan the panel’s code again" : NO_ANSWER, false);
    throw new Error("no state");
  }
  show(await response.json());
}

async function refreshPreview() {
  const response = await request("preview");
  if (!response.ok) throw new Error("no preview");
  const preview = element("preview", HTMLImageElement);
  const before = preview.src;
  preview.src = URL.createObjectURL(await response.blob());
  URL.revokeObjectURL(before);
  const view = element("view", HTMLElement).classList;
  view.remove("stale");
  clearTimeout(previewTimer);
  previewTimer = setTimeout(() => view.add("stale"), STALE_AFTER);
}

/**
 * Repeats `refresh` for ever, except while the page is out of sight. That is also how it reconnects.
 * @param {() => Promise<void>} refresh
 * @param {number} usualPause
 */
async function keepRefreshing(refresh, usualPause) {
  for (;;) {
    await pause(document.hidden ? usualPause : await refresh().then(() => usualPause, () => RETRY_PAUSE));
  }
}

function connectControls() {
  Object.keys(SLIDERS).forEach(connectSlider);
  connectTourTime();
  for (const button of document.querySelectorAll("button")) {
    button.addEventListener("click", () => {
      const { action, look, key, on, off } = button.dataset;
      if (action) send("action", { action });
      if (look) send("set", { "scene.look": look });
      if (key) send("set", { [key]: JSON.parse(String(button.getAttribute("aria-pressed") === "true" ? off : on)) });
    });
  }
  // One stray tap must not send the visitors home.
  const close = () => confirm("Close the exhibit until its hours next begin?") && send("action", { action: "close" });
  element("close", HTMLElement).addEventListener("click", close);
  element("more", HTMLElement).addEventListener("toggle", buildMoreSettings, { once: true });
  const gravityOff = element("gravity-off", HTMLElement);
  const otherLens = () => (gravityOff.getAttribute("aria-pressed") === "true" ? "kerr" : "none");
  gravityOff.addEventListener("click", () => send("set", { "lens.model": otherLens() }));
  connectChoice("chapter", (number) => send("action", number ? { action: "chapter", value: Number(number) } : { action: "opening_view" }));
  connectChoice("language", (value) => send("action", { action: "language", value }));
}

connectControls();
keepRefreshing(refreshState, STATE_PAUSE);
keepRefreshing(refreshPreview, PREVIEW_PAUSE);
