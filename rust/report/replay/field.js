// Draws the network on a canvas. Kinds of link differ in dashes as well as in colour.

const LINES = {
  range: { name: "in range", colour: "#dde2e7", width: 1, dash: [] },
  faint: { name: "in range, but weak", colour: "#dde2e7", width: 1, dash: [4, 4] },
  weak: { name: "weak hop", colour: "#ffd27f", width: 11, dash: [] },
  active: { name: "active route", colour: "#0072b2", width: 4, dash: [] },
  backup: { name: "backup", colour: "#009e73", width: 3, dash: [9, 5] },
  detours: { name: "detour", colour: "#cc79a7", width: 1.8, dash: [3, 3] },
  broken: { name: "broken, not yet noticed", colour: "#d55e00", width: 2, dash: [1, 5] },
};

const NODES = {
  plain: { fill: "#fff", edge: "#8c959f", text: "#59636e" },
  relay: { fill: "#fff", edge: "#1c2128", text: "#1c2128" },
  source: { name: "source", fill: "#1c2128", edge: "#1c2128", text: "#fff" },
  destination: { name: "destination", fill: "#1c2128", edge: "#1c2128", text: "#fff", corners: 4 },
  key: { name: "key node", fill: "#f0e442", edge: "#1c2128", text: "#1c2128", corners: 4, turned: true },
  flat: { name: "flat battery", fill: "#cbb9a2", edge: "#59636e", text: "#59636e", struck: true },
  off: { name: "switched off", fill: "#c4d0f0", edge: "#59636e", text: "#59636e", struck: true },
  selfish: { name: "selfish", fill: "#f6b6e4", edge: "#7a1f66", text: "#1c2128", ringed: true },
  blackHole: { name: "black hole", fill: "#5b2a86", edge: "#5b2a86", text: "#fff", ringed: true },
};

/** The stem of the highest node is so many pixels long. */
const LONGEST_STEM = 26;

class Pen {
  /** Clears a canvas, and fits it to its size on the screen. @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    [this.width, this.height] = [canvas.clientWidth, canvas.clientHeight];
    const [width, height] = [this.width, this.height].map((side) => Math.round(side * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    this.context = canvas.getContext("2d");
    this.context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    this.context.clearRect(0, 0, this.width, this.height);
    this.radius = 9;
  }

  /** @param {number[][][]} segments @param {{colour: string, width: number, dash: number[]}} style */
  lines(segments, { colour, width, dash }) {
    const context = Object.assign(this.context, { strokeStyle: colour, lineWidth: width });
    context.setLineDash(dash);
    context.lineCap = dash[0] === 1 ? "round" : "butt";
    context.beginPath();
    for (const [from, to] of segments) {
      context.moveTo(...from);
      context.lineTo(...to);
    }
    context.stroke();
    context.setLineDash([]);
  }

  /** @param {number[]} place @param {any} style @param {string} text */
  node([x, y], style, text) {
    const context = Object.assign(this.context, { fillStyle: style.fill, strokeStyle: style.edge, lineWidth: 1.3 });
    const r = this.radius * (style.turned ? 1.4 : 1);
    context.beginPath();
    if (style.turned) [[0, -r], [r, 0], [0, r], [-r, 0]].forEach(([u, v]) => context.lineTo(x + u, y + v));
    else if (style.corners) context.rect(x - r, y - r, 2 * r, 2 * r);
    else context.arc(x, y, r, 0, 2 * Math.PI);
    context.closePath();
    context.fill();
    context.stroke();
    if (style.ringed) {
      context.beginPath();
      context.arc(x, y, r + 3, 0, 2 * Math.PI);
      context.stroke();
    }
    if (style.struck) this.lines([[[x - r, y + r], [x + r, y - r]]], { colour: "#59636e", width: 1.5, dash: [] });
    if (this.radius < 7) return;
    const font = `${this.radius + 1}px system-ui, sans-serif`;
    Object.assign(context, { fillStyle: style.text, font, textAlign: "center", textBaseline: "middle" });
    context.fillText(text, x, y + 0.5);
  }

  /** What a fixed node stands on. @param {number[]} place */
  base([x, y]) {
    const [context, r] = [Object.assign(this.context, { fillStyle: "#8a6d3b" }), this.radius];
    context.beginPath();
    [[0, 0], [1.3 * r, 1.7 * r], [-1.3 * r, 1.7 * r]].forEach(([u, v]) => context.lineTo(x + u, y + v));
    context.fill();
  }

  /** A line beneath a node, as long as the node is high. @param {number[]} place @param {number} length @param {string} text */
  stem([x, y], length, text) {
    const foot = y + this.radius + length;
    this.lines([[[x, y], [x, foot]], [[x - 3, foot], [x + 3, foot]]], { colour: "#4b8a9c", width: 2, dash: [] });
    Object.assign(this.context, { fillStyle: "#2f6272", font: "11px system-ui, sans-serif", textAlign: "left", textBaseline: "middle" });
    this.context.fillText(text, x + 5, foot);
  }

  /** @param {number[]} place @param {number} freshness */
  flood([x, y], freshness) {
    this.context.fillStyle = `rgba(230, 159, 0, ${0.55 * freshness})`;
    this.context.beginPath();
    this.context.arc(x, y, this.radius * (2.2 - 0.7 * freshness), 0, 2 * Math.PI);
    this.context.fill();
  }

  /** @param {number[]} place */
  drop([x, y]) {
    const cross = [[[x - 5, y - 5], [x + 5, y + 5]], [[x - 5, y + 5], [x + 5, y - 5]]];
    this.lines(cross, { colour: "#fff", width: 6, dash: [] });
    this.lines(cross, { colour: "#c62828", width: 3, dash: [] });
  }

  /** A bar as long as the radio's range. @param {number} length @param {string} text */
  scale(length, text) {
    const y = this.height - 9;
    this.lines([[[8, y], [8 + length, y]]], { colour: "#59636e", width: 2, dash: [] });
    Object.assign(this.context, { fillStyle: "#59636e", font: "11px system-ui, sans-serif", textAlign: "left", textBaseline: "middle" });
    this.context.fillText(text, 14 + length, y);
  }
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {{left: number, bottom: number, width: number, height: number, range: number, ceiling: number}} ground
 * @param {any} scene
 */
function drawField(canvas, ground, scene) {
  const pen = new Pen(canvas);
  const { places, routes, linked, isWeak } = scene;
  const [width, height] = [pen.width - 32, pen.height - 46 - (ground.ceiling > 0 ? LONGEST_STEM : 0)];
  const zoom = Math.min(width / ground.width, height / ground.height);
  const [left, bottom] = [16 + (width - zoom * ground.width) / 2, 16 + (height + zoom * ground.height) / 2];
  const spots = places.map((p) => p && [left + zoom * (p[0] - ground.left), bottom - zoom * (p[1] - ground.bottom)]);
  const segments = (links) => links.map(([a, b]) => [spots[a], spots[b]]).filter(([a, b]) => a && b);
  pen.radius = Math.min(9, Math.max(3, 0.25 * zoom * Math.sqrt((ground.width * ground.height) / places.length)));

  pen.lines(segments(scene.inRange.filter((link) => !isWeak(...link))), LINES.range);
  pen.lines(segments(scene.inRange.filter((link) => isWeak(...link))), LINES.faint);
  pen.lines(segments(routes.active.filter((link) => isWeak(...link))), LINES.weak);
  for (const [node, freshness] of scene.floods) if (spots[node]) pen.flood(spots[node], freshness);
  const routed = [...routes.active, ...routes.backup, ...routes.detours];
  for (const kind of ["detours", "backup", "active"]) {
    pen.lines(segments(routes[kind].filter((link) => linked(...link))), LINES[kind]);
  }
  pen.lines(segments(routed.filter((link) => !linked(...link))), LINES.broken);

  const kinds = new Map(routed.flat().map((node) => [node, "relay"]));
  for (const node of routes.keyNodes) kinds.set(node, "key");
  kinds.set(scene.source, "source").set(scene.destination, "destination");
  spots.forEach((spot, node) => {
    const height = spot ? places[node][2] : 0;
    if (height > 0) pen.stem(spot, (LONGEST_STEM * height) / ground.ceiling, kinds.has(node) ? `${Math.round(height)} m` : "");
    if (spot && scene.fixed.has(node)) pen.base(spot);
  });
  for (const kind of ["selfish", "blackHole", "off", "flat"]) for (const node of scene[kind]) kinds.set(node, kind);
  spots.forEach((spot, node) => spot && !kinds.has(node) && pen.node(spot, NODES.plain, String(node)));
  for (const [node, kind] of kinds) if (spots[node]) pen.node(spots[node], NODES[kind], String(node));
  for (const node of scene.drops) if (spots[node]) pen.drop([spots[node][0] + pen.radius, spots[node][1] - pen.radius]);
  pen.scale(Math.min(zoom * ground.range, width), `range, ${ground.range} m`);
}

/**
 * Explains each sign that this run can show.
 * @param {HTMLElement} key @param {Record<string, boolean>} has False for a sign that it cannot.
 */
function drawKey(key, has) {
  const middle = [18, 14];
  const signs = [
    ...Object.entries(LINES).map(([sign, style]) => [sign, style.name, (pen) => pen.lines([[[2, 14], [34, 14]]], style)]),
    ...Object.entries(NODES).map(([sign, style]) => [sign, style.name, (pen) => pen.node(middle, style, "")]),
    ["fixed", "fixed node", (pen) => [pen.base(middle), pen.node(middle, NODES.plain, "")]],
    ["height", "height", (pen) => [pen.stem([18, 8], 11, ""), pen.node([18, 8], NODES.plain, "")]],
    ["flood", "passed on a request", (pen) => pen.flood(middle, 1)],
    ["drop", "dropped a packet", (pen) => pen.drop(middle)],
  ];
  for (const [, name, draw] of signs.filter(([sign, name]) => name && (has[sign] ?? true))) {
    const [entry, canvas] = ["span", "canvas"].map((tag) => document.createElement(tag));
    entry.append(canvas, name);
    key.append(entry);
    draw(Object.assign(new Pen(canvas), { radius: 7 }));
  }
}
