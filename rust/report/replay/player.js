// The controls, and the clock that they drive.

/** @param {string} id @returns {any} */
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const [slider, flows, speed] = ["time", "flow", "speed"].map(byId);
/** A jump to a break lands this long before it. */
const LEAD = 1000;
/** @param {number} when */
const before = (when) => Math.max(when - LEAD, 0);

const ends = new Set(data.flows.map(([source, destination]) => `${source} ${destination}`));
const sides = data.timelines.map((timeline, at) => ({
  timeline: { ...timeline, ends },
  element: document.querySelectorAll(".side")[at],
  marks: document.querySelectorAll(".marks")[at],
  allDrops: timeline.flows.flatMap((flow) => flow.drops).sort((a, b) => a[0] - b[0]),
  story: null,
}));
const ground = groundOf(data.nodes.flat(), data.range);
const isStill = (track) => track.every((point) => String(point.slice(1)) === String(track[0].slice(1)));
/** Where nothing moves, no node stands out as fixed. */
const fixed = new Set(data.nodes.every(isStill) ? [] : [...data.nodes.keys()].filter((node) => isStill(data.nodes[node])));
let time = 0;
/** The animation frame that is awaited, while playing. */
let frame = null;

/** The box that holds all movement. @param {number[][]} waypoints @param {number} range */
function groundOf(waypoints, range) {
  const [[left, width], [bottom, height]] = [1, 2].map((axis) => {
    const [low, high] = [Math.min, Math.max].map((pick) =>
      waypoints.reduce((best, point) => pick(best, point[axis]), waypoints[0]?.[axis] ?? 0));
    const length = Math.max(high - low, range);
    return [(low + high - length) / 2, length];
  });
  const ceiling = waypoints.reduce((highest, point) => Math.max(highest, point[3] ?? 0), 0);
  return { left, bottom, width, height, range, ceiling };
}

/** The flow's breaks and changes of route, under either protocol, in order. */
let [breaks, turns] = [[], []];
/** Where each button leads from now, if anywhere. */
const STEPS = {
  previous: { none: "earlier", thing: "break", target: () => breaks.map(before).findLast((when) => when < time) },
  next: { none: "later", thing: "break", target: () => breaks.map(before).find((when) => when > time) ?? breaks.find((when) => when > time) },
  back: { none: "earlier", thing: "change of route", target: () => turns.findLast((when) => when < time) },
  on: { none: "later", thing: "change of route", target: () => turns.find((when) => when > time) },
};

function show() {
  slider.value = time;
  byId("clock").textContent = `${seconds(time)} of ${data.end / 1000}`;
  const places = data.nodes.map((track) => placeAt(track, time));
  const squared = (p, q) => (p[0] - q[0]) ** 2 + (p[1] - q[1]) ** 2 + (p[2] - q[2]) ** 2;
  const near = (a, b) => places[a] && places[b] && squared(places[a], places[b]) <= data.range ** 2;
  const pairs = [];
  for (let a = byId("links").checked ? 0 : places.length; a < places.length; a++) {
    for (let b = 0; b < a; b++) if (near(a, b)) pairs.push([a, b]);
  }
  // A flood or a drop stays in sight for a quarter of a second of the viewer's time, or more.
  const linger = Math.max(250 * Number(speed.value), 100);
  const others = byId("others").checked;
  const [outage, [offAt, onAt]] = data.outage;
  const off = new Set(offAt <= time && time < onAt ? outage : []);
  for (const side of sides) {
    const { timeline, story } = side;
    const flat = new Set(Object.keys(timeline.deaths).map(Number).filter((node) => timeline.deaths[node] <= time));
    const awake = (a, b) => [a, b].every((node) => !flat.has(node) && !off.has(node));
    const linked = (a, b) => (data.shadowed ? places[a] && places[b] : near(a, b)) && awake(a, b);
    const isWeak = (a, b) => !data.shadowed && linked(a, b) && squared(places[a], places[b]) > data.weak ** 2;
    const routes = story.routes(time, linked);
    const drops = others ? side.allDrops : story.drops;
    const lately = drops.slice(countUntil(drops, time - 2 * linger, timeOfRow), countUntil(drops, time, timeOfRow));
    const scene = {
      places, flat, off, fixed, linked, isWeak, routes,
      selfish: data.selfish,
      blackHole: data.black_holes,
      source: story.source,
      destination: story.destination,
      inRange: pairs.filter((pair) => awake(...pair)),
      floods: floodsAt(timeline, time, linger, others ? null : story),
      drops: new Set(lately.map(([, node]) => node)),
    };
    const drawn = byId("detours").checked ? routes : { ...routes, detours: [] };
    drawField(side.element.querySelector("canvas"), ground, { ...scene, routes: drawn });
    describe(side, scene, time, data.meanings);
  }
  for (const [id, { target, thing, none }] of Object.entries(STEPS)) {
    const disabled = target() === undefined;
    Object.assign(byId(id), { disabled, title: disabled ? `This flow has no ${none} ${thing}` : "" });
  }
}

/** @param {number} ms */
function goTo(ms) {
  time = Math.min(Math.max(ms, 0), data.end);
  show();
}

/** Keeps the view in the address, so that it can be passed on. */
function remember() {
  if (frame === null) history.replaceState(null, "", `#flow=${flows.selectedIndex + 1}&t=${Math.round(time) / 1000}`);
}

/** @param {boolean} playing */
function setPlaying(playing) {
  cancelAnimationFrame(frame);
  frame = null;
  byId("play").textContent = playing ? "Pause" : "Play";
  if (!playing) return remember();
  if (time >= data.end) time = 0;
  let last = null;
  frame = requestAnimationFrame(function step(now) {
    // A hidden tab gets no frames, and must not leap when it returns.
    goTo(time + Math.min(now - (last ?? now), 250) * Number(speed.value));
    last = now;
    if (time >= data.end) setPlaying(false);
    else frame = requestAnimationFrame(step);
  });
}

/** @param {number} index */
function chooseFlow(index) {
  flows.selectedIndex = index;
  for (const side of sides) {
    side.story = new Story(side.timeline, index, data.flows[index]);
    side.marks.replaceChildren(...side.story.breaks.map((when, at) => {
      const title = `Break ${at + 1}, at ${seconds(when)}`;
      const mark = Object.assign(document.createElement("button"), { title, textContent: at + 1, tabIndex: -1 });
      mark.onclick = () => jump(before(when));
      mark.style.left = `${(100 * when) / data.end}%`;
      return mark;
    }));
  }
  [breaks, turns] = ["breaks", "turns"].map((times) => sides.flatMap((side) => side.story[times]).sort((a, b) => a - b));
  byId("unbroken").hidden = breaks.length > 0;
}

/** Goes to a time, and pauses there. @param {number} when */
function jump(when) {
  goTo(when);
  setPlaying(false);
}

function openAddress() {
  const wishes = new URLSearchParams(location.hash.slice(1));
  const flow = Number(wishes.get("flow")) - 1;
  chooseFlow(data.flows[flow] ? flow : data.flow);
  const [wish, count] = [wishes.get("flow"), counted(data.flows.length, "flow")];
  const textContent = `The address asks for flow ${wish}, but this run has ${count}. Flow ${data.flow + 1} is shown instead.`;
  Object.assign(byId("mistake"), { textContent, hidden: wish === null || Boolean(data.flows[flow]) });
  const wished = Math.round(1000 * parseFloat(wishes.get("t")));
  goTo(Number.isNaN(wished) ? (sides[0].story.arrivals[0] ?? 0) + LEAD : wished);
}

byId("play").onclick = () => setPlaying(frame === null);
for (const [id, { target }] of Object.entries(STEPS)) byId(id).onclick = () => jump(target() ?? time);
slider.oninput = () => goTo(Number(slider.value));
slider.onchange = remember;
document.onkeydown = (event) => {
  const way = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (!way || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  goTo(time + way * (event.shiftKey ? 5 : 100));
  remember();
};
flows.onchange = () => {
  chooseFlow(flows.selectedIndex);
  byId("mistake").hidden = true;
  show();
  remember();
};
speed.onchange = byId("links").onchange = byId("detours").onchange = byId("others").onchange = window.onresize = show;
window.onhashchange = openAddress;

slider.max = data.end;
data.flows.forEach(([source, destination], at) => flows.add(new Option(`${at + 1}: ${source} → ${destination}`)));
for (const { element } of sides) {
  element.querySelector("canvas").style.aspectRatio = Math.min(Math.max(ground.width / ground.height, 0.9), 2.6);
}
drawKey(byId("key"), {
  faint: !data.shadowed,
  weak: !data.shadowed,
  key: data.timelines.some(({ flows }) => flows.some((flow) => flow.key_nodes.length)),
  flat: data.timelines.some(({ deaths }) => Object.keys(deaths).length),
  off: data.outage[0].length > 0,
  selfish: data.selfish.length > 0,
  blackHole: data.black_holes.length > 0,
  fixed: fixed.size > 0,
  height: ground.ceiling > 0,
});
openAddress();
