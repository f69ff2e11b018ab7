// The controls, and the clock that they drive.

/** @param {string} id @returns {any} */
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const [slider, flows, speed] = ["time", "flow", "speed"].map(byId);
/** A jump to a break lands this long before it. */
const LEAD = 1000;

const ends = new Set(data.flows.map(([source, destination]) => `${source} ${destination}`));
const sides = data.timelines.map((timeline, at) => ({
  timeline: { ...timeline, ends },
  element: document.querySelectorAll(".side")[at],
  marks: document.querySelectorAll(".marks")[at],
  allDrops: timeline.flows.flatMap((flow) => flow.drops).sort((a, b) => a[0] - b[0]),
  story: null,
}));
const ground = groundOf(data.nodes.flat(), data.range);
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
  return { left, bottom, width, height, range };
}

/** @param {number} ms */
const seconds = (ms) => `${(ms / 1000).toFixed(2)} s`;
/** @param {number} count @param {string} thing */
const counted = (count, thing) => `${count} ${thing}${count === 1 ? "" : "s"}`;

/** One way along some links, from a node on. @param {number[][]} links @param {number} start */
function wayFrom(links, start) {
  const way = [start];
  for (let link; (link = links.find(([from, to]) => from === way.at(-1) && !way.includes(to))); ) way.push(link[1]);
  return way;
}

/** @param {any} side @param {any} routes */
function describe({ element, timeline, story }, routes) {
  const say = (name, text) => (element.querySelector(name).textContent = text);
  const way = wayFrom(routes.active, story.source);
  const branches = routes.active.length - way.length + 1;
  const end = routes.active.some(([, to]) => to === story.destination) ? "" : ", a dead end";
  say(".route", way.length < 2 ? "none" : way.join(" → ") + end + (branches ? `, and copies over ${counted(branches, "more link")}` : ""));
  const [shortest, ...others] = routes.backups.toSorted((a, b) => a.length - b.length);
  const spare = [
    shortest && `backup ${shortest.join(" → ")}`,
    others.length && counted(others.length, "more backup"),
    routes.detours.length && counted(routes.detours.length, "detour link"),
    routes.keyNodes.length && `key nodes ${routes.keyNodes.join(", ")}`,
  ];
  say(".spare", spare.filter(Boolean).join("; ") || (story.changes ? "none" : "not traced"));
  const { sent, delivered, dropped, breaks, lastDrop } = story.tally(time);
  say(".tally", `${sent} sent, ${delivered} delivered, ${dropped} dropped, ${counted(breaks, "break")}`);
  const [when, node, reason] = lastDrop ?? [];
  say(".drop", lastDrop ? `${timeline.reasons[reason].replaceAll("_", " ")}, at node ${node}, ${seconds(when)}` : "none");
}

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
  for (const side of sides) {
    const { timeline, story } = side;
    const flat = new Set(Object.keys(timeline.deaths).map(Number).filter((node) => timeline.deaths[node] <= time));
    const linked = (a, b) => (data.shadowed ? places[a] && places[b] : near(a, b)) && !flat.has(a) && !flat.has(b);
    const routes = story.routes(time, linked);
    const drops = others ? side.allDrops : story.drops;
    const lately = drops.slice(countUntil(drops, time - 2 * linger, timeOfRow), countUntil(drops, time, timeOfRow));
    drawField(side.element.querySelector("canvas"), ground, {
      places, flat, linked, routes,
      source: story.source,
      destination: story.destination,
      inRange: pairs.filter(([a, b]) => !flat.has(a) && !flat.has(b)),
      floods: floodsAt(timeline, time, linger, others ? null : story),
      drops: new Set(lately.map(([, node]) => node)),
    });
    describe(side, routes);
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
    side.marks.replaceChildren(...side.story.breaks.map((when) => {
      const title = `Break at ${seconds(when)}`;
      const mark = Object.assign(document.createElement("button"), { title, tabIndex: -1, onclick: () => jump(when) });
      mark.style.left = `${(100 * when) / data.end}%`;
      return mark;
    }));
  }
}

/** Goes to just before a break, if there is one. @param {number | undefined} when */
function jump(when) {
  if (when === undefined) return;
  goTo(when - LEAD);
  remember();
}

function openAddress() {
  const wishes = new URLSearchParams(location.hash.slice(1));
  const flow = Number(wishes.get("flow")) - 1;
  chooseFlow(data.flows[flow] ? flow : data.flow);
  const wished = Math.round(1000 * parseFloat(wishes.get("t")));
  goTo(Number.isNaN(wished) ? (sides[0].story.arrivals[0] ?? 0) + LEAD : wished);
}

const breaks = () => sides.flatMap((side) => side.story.breaks).sort((a, b) => a - b);
byId("play").onclick = () => setPlaying(frame === null);
byId("next").onclick = () => jump(breaks().find((when) => Math.max(when - LEAD, 0) > time));
byId("previous").onclick = () => jump(breaks().findLast((when) => when - LEAD < time - 1));
slider.oninput = () => goTo(Number(slider.value));
slider.onchange = remember;
slider.onkeydown = (event) => {
  const step = { ArrowLeft: -100, ArrowRight: 100 }[event.key];
  if (!step) return;
  event.preventDefault();
  goTo(time + step);
};
flows.onchange = () => {
  chooseFlow(flows.selectedIndex);
  show();
  remember();
};
speed.onchange = byId("links").onchange = byId("others").onchange = window.onresize = show;
window.onhashchange = openAddress;

slider.max = data.end;
data.flows.forEach(([source, destination], at) => flows.add(new Option(`${at + 1}: ${source} → ${destination}`)));
for (const { element } of sides) {
  element.querySelector("canvas").style.aspectRatio = Math.min(Math.max(ground.width / ground.height, 0.9), 2.6);
}
drawKey(byId("key"));
openAddress();
