// The lines of text under each field.

/** @param {number} ms */
const seconds = (ms) => `${(ms / 1000).toFixed(3)} s`;
/** @param {number} count @param {string} thing */
const counted = (count, thing) => `${count} ${thing}${count === 1 ? "" : "s"}`;

/** One way along some links, from a node on. @param {number[][]} links @param {number} start */
function wayFrom(links, start) {
  const way = [start];
  for (let link; (link = links.find(([from, to]) => from === way.at(-1) && !way.includes(to))); ) way.push(link[1]);
  return way;
}

/** @param {any} side @param {any} scene @param {number} time @param {Record<string, string>} meanings */
function describe({ element, timeline, story }, { routes, linked, isWeak }, time, meanings) {
  /** @param {number[]} way */
  const written = (way) => {
    const hops = way.slice(1).map((to, at) => [way[at], to]);
    const text = way[0] + hops.map((hop) => ` ${linked(...hop) ? "→" : "✕"} ${hop[1]}`).join("");
    return text + (text.includes("✕") ? " (broken)" : "");
  };
  const say = (name, text) => (element.querySelector(name).textContent = text);
  const way = wayFrom(routes.active, story.source);
  const branches = routes.active.length - way.length + 1;
  const end = routes.active.some(([, to]) => to === story.destination) ? "" : ", a dead end";
  say(".route", way.length < 2 ? "none" : written(way) + end + (branches ? `, and copies over ${counted(branches, "more link")}` : ""));
  const [shortest, ...others] = routes.backups.toSorted((a, b) => a.length - b.length);
  /** @param {number[][]} ways @param {string} thing */
  const tallied = (ways, thing) => {
    const broken = ways.filter((way) => way.slice(1).some((to, at) => !linked(way[at], to))).length;
    return ways.length && counted(ways.length, thing) + (broken ? ` (${broken} broken)` : "");
  };
  const spare = [
    shortest && `backup ${written(shortest)}`,
    tallied(others, "more backup"),
    tallied(routes.detours, "detour link"),
    routes.keyNodes.length && `key nodes ${routes.keyNodes.join(", ")}`,
  ];
  say(".spare", spare.filter(Boolean).join("; ") || (story.changes ? "none" : "not traced"));
  say(".weak", routes.active.filter((hop) => isWeak(...hop)).map(written).join(", ") || "none");
  const { sent, delivered, dropped, breaks, lastDrop } = story.tally(time);
  say(".tally", `${sent} sent, ${delivered} delivered, ${dropped} dropped, ${counted(breaks, "break")}`);
  const [when, node, reason] = lastDrop ?? [];
  const code = timeline.reasons[reason];
  say(".drop", lastDrop ? `${meanings[code] || code.replaceAll("_", " ")}, at node ${node}, ${seconds(when)}` : "none");
}
