// What is true at a time, from a run's timeline. It draws nothing. Times are in milliseconds.

const [INVALID, ACTIVE, SPARE, ALTERNATE] = [0, 1, 2, 3];

/**
 * How many items of a sorted list come at or before a time.
 * @param {any[]} items @param {number} time @param {(item: any) => number} timeOf
 */
function countUntil(items, time, timeOf = (item) => item) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (timeOf(items[middle]) <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** @param {number[]} row */
const timeOfRow = (row) => row[0];

/**
 * A node's place, or null while it is absent.
 * @param {number[][]} track @param {number} time @returns {number[] | null}
 */
function placeAt(track, time) {
  const passed = countUntil(track, time, timeOfRow);
  if (passed === 0) return null;
  const [from, x, y, z = 0] = track[passed - 1];
  if (passed === track.length) return time === from ? [x, y, z] : null;
  const [to, u, v, w = 0] = track[passed];
  const done = (time - from) / (to - from);
  return [x + (u - x) * done, y + (v - y) * done, z + (w - z) * done];
}

/** One flow under one protocol. */
class Story {
  /** @param {any} timeline @param {number} index @param {number[]} flow */
  constructor(timeline, index, [source, destination]) {
    const own = timeline.flows[index];
    let sum = 0;
    this.timeline = timeline;
    this.source = source;
    this.destination = destination;
    this.sent = own.gaps.map((gap) => (sum += gap));
    this.arrivals = [...own.arrivals].sort((a, b) => a - b);
    this.drops = [...own.drops].sort((a, b) => a[0] - b[0]);
    this.breaks = own.breaks;
    this.paths = own.paths;
    this.keyChanges = own.key_nodes;
    this.changes = timeline.routes && (timeline.routes[destination] ?? []);
    this.rewind();
  }

  rewind() {
    this.applied = 0;
    /** @type {Map<number, Map<string, {next: number, state: number}>>} */
    this.tables = new Map();
  }

  /** Brings the routing tables to a time. @param {number} time */
  seek(time) {
    const due = countUntil(this.changes, time, timeOfRow);
    if (due < this.applied) this.rewind();
    for (; this.applied < due; this.applied++) {
      const [, node, source, next, state] = this.changes[this.applied];
      if (!this.tables.has(node)) this.tables.set(node, new Map());
      const [table, key] = [this.tables.get(node), `${source} ${next}`];
      const serves = source < 0 || source === this.source || state === ALTERNATE;
      if (state !== INVALID && serves) table.set(key, { next, state });
      else table.delete(key);
    }
  }

  /** A node's next hops in some states. @param {number} node @param {number[]} states */
  hops(node, ...states) {
    const entries = node === this.destination ? [] : [...(this.tables.get(node)?.values() ?? [])];
    return [...new Set(entries.filter((e) => states.includes(e.state)).map((e) => e.next))];
  }

  /** Where a node would send a packet. @param {number} node */
  onward(node) {
    const active = this.hops(node, ACTIVE);
    if (active.length) return active;
    // With no active next hop, it would take the spare one that has the shortest way on.
    const spares = this.hops(node, SPARE);
    const firstHops = new Map(spares.map((next) => [next, next]));
    for (const [reached, first] of firstHops) {
      if (reached === this.destination) return [first];
      for (const next of this.hops(reached, ACTIVE, SPARE)) if (!firstHops.has(next)) firstHops.set(next, first);
    }
    return spares.slice(0, 1);
  }

  /** The nodes that a packet would visit if the source sent it to a neighbour. @param {number} first */
  wayBy(first) {
    const way = [this.source, first];
    for (let next; (next = this.onward(way.at(-1)).find((node) => !way.includes(node))) !== undefined; ) way.push(next);
    return way;
  }

  /**
   * The flow's links, each as [from, to], and its key nodes. The `backups` are whole ways from the
   * source to the destination, and `backup` their links. All other spare links are detours.
   * @param {number} time @param {(a: number, b: number) => boolean} linked
   */
  routes(time, linked) {
    if (!this.changes) return { active: this.pathInUse(time), backups: [], backup: [], detours: [], keyNodes: [] };
    this.seek(time);
    const [seen, reached] = [new Set(), new Set([this.source])];
    /** @param {number[][]} links @param {(node: number) => number[]} step */
    const follow = (links, step) => {
      const found = [];
      // The list grows while it is read.
      for (const [from, to] of links) {
        if (seen.has(`${from} ${to}`)) continue;
        seen.add(`${from} ${to}`);
        reached.add(to);
        found.push([from, to]);
        links.push(...step(to).map((next) => [to, next]));
      }
      return found;
    };
    const all = (node) => this.hops(node, ACTIVE, SPARE);
    const onward = (node) => this.onward(node);
    const leaving = (node, step) => step(node).map((next) => [node, next]);
    const active = follow(leaving(this.source, onward), onward);
    const spare = all(this.source).filter((next) => !seen.has(`${this.source} ${next}`));
    const backups = spare.map((next) => this.wayBy(next)).filter((way) => way.at(-1) === this.destination);
    const backup = follow(backups.flatMap((way) => way.slice(1).map((to, at) => [way[at], to])), () => []);
    const detours = follow([...reached].flatMap((node) => leaving(node, all)), all);
    // An alternate route counts where its holder hears the route before the node that it leads to.
    for (const holder of this.tables.keys()) {
      for (const next of reached.has(holder) ? [] : this.hops(holder, ALTERNATE)) {
        const before = active.slice(0, active.findIndex(([, to]) => to === next) + 1);
        const entry = before.findLast(([from]) => linked(from, holder));
        if (entry) detours.push([entry[0], holder], [holder, next]);
      }
    }
    const changes = this.keyChanges.slice(0, countUntil(this.keyChanges, time, timeOfRow));
    const isKey = new Map(changes.map(([, node, is]) => [node, is]));
    const keyNodes = [...reached].filter((node) => isKey.get(node) && all(node).length);
    return { active, backups, backup, detours, keyNodes };
  }

  /** The times at which the route in use changes, in order. @returns {number[]} */
  get turns() {
    if (this.knownTurns) return this.knownTurns;
    const linksAt = (time) => {
      if (!this.changes) return this.pathInUse(time);
      this.seek(time);
      const nodes = new Set([this.source]);
      const links = [];
      // The set grows while it is read.
      for (const node of nodes) {
        for (const next of this.onward(node)) {
          links.push([node, next]);
          nodes.add(next);
        }
      }
      return links;
    };
    let before = "";
    const differs = (time) => before !== (before = linksAt(time).join(" "));
    return (this.knownTurns = [...new Set((this.changes ?? this.paths).map(timeOfRow))].filter(differs));
  }

  /** For ns-3's protocols, which trace no routes: the way that the latest packet took. @param {number} time */
  pathInUse(time) {
    const [, path] = this.paths[countUntil(this.paths, time, timeOfRow) - 1] ?? [0, []];
    return path.slice(1).map((to, at) => [path[at], to]);
  }

  /** @param {number} time */
  tally(time) {
    const dropped = countUntil(this.drops, time, timeOfRow);
    return {
      sent: countUntil(this.sent, time),
      delivered: countUntil(this.arrivals, time),
      dropped,
      breaks: countUntil(this.breaks, time),
      lastDrop: this.drops[dropped - 1],
    };
  }
}

/**
 * The nodes that have lately passed on a request, each with how fresh that is, from 1 down to 0.
 * @param {any} timeline @param {number} time @param {number} linger @param {Story | null} only
 */
function floodsAt(timeline, time, linger, only) {
  const nodes = new Map();
  for (const [start, end, source, destination, senders] of timeline.floods) {
    if (start > time) break;
    if (end < time - linger || (only && destination !== only.destination)) continue;
    // A repair starts at a relay, so a flood is the flow's unless another flow's source sent it.
    if (only && source !== only.source && timeline.ends.has(`${source} ${destination}`)) continue;
    // Only the order of the senders is kept, so they are spread evenly over the flood's time.
    senders.forEach((node, at) => {
      const age = time - start - ((end - start) * at) / Math.max(senders.length - 1, 1);
      if (age >= 0 && age < linger) nodes.set(node, Math.max(nodes.get(node) ?? 0, 1 - age / linger));
    });
  }
  return nodes;
}
