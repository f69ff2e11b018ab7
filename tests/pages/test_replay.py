"""Replays of runs in ns-3 and on ideal links."""

import re

from browser import LABEL, PageTest
from playwright.sync_api import Page

STUDY = f"""
protocols = [{{ name = "mp-aodv", label = '{LABEL}' }}, "ns3-aodv"]
runs = 2
[scenario]
name = "fast"
nodes = 20
area_m = "1000x300"
flows = 3
time_s = 50
warmup_s = 12
battery_j = "30-120"
"""

# Node 0 reaches node 3 through node 1. Node 2 drives up at 6 s, and node 1 drives off at 20 s.
DIAMOND = [(0, 300), (200, 390), (200, 100), (400, 300)]
MOVES = """$ns_ at 6.0 "$node_(2) setdest 200 180 100"
$ns_ at 20.0 "$node_(1) setdest 200 1000 100"
"""
# Two paths of three hops, and node 6 between them.
LADDER = [(0, 300), (190, 440), (410, 440), (600, 300), (190, 160), (410, 160), (300, 300)]
FLOW = """set udp_(0) [new Agent/UDP]
$ns_ attach-agent $node_(0) $udp_(0)
set null_(0) [new Agent/Null]
$ns_ attach-agent $node_(3) $null_(0)
set cbr_(0) [new Application/Traffic/CBR]
$cbr_(0) set packetSize_ 512
$cbr_(0) set interval_ 0.25
$cbr_(0) attach-agent $udp_(0)
$ns_ connect $udp_(0) $null_(0)
$ns_ at 5.0 "$cbr_(0) start"
"""

COLOURS = {
    "active": [0, 114, 178],
    "backup": [0, 158, 115],
    "key node": [240, 228, 66],
    "drop": [198, 40, 40],
    "flat": [203, 185, 162],
    "flood": [230, 159, 0],
    "detour": [204, 121, 167],
    "weak": [255, 210, 127],
    "switched off": [196, 208, 240],
    "selfish": [246, 182, 228],
    "black hole": [91, 42, 134],
    "fixed": [138, 109, 59],
    "height": [75, 138, 156],
}

# How many pixels of a canvas have about this colour, however faint.
PIXELS = """(canvas, colour) => {
    const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
    copy.drawImage(canvas, 0, 0);
    const { data } = copy.getImageData(0, 0, canvas.width, canvas.height);
    let count = 0;
    for (let at = 0; at < data.length; at += 4) {
        count += data[at + 3] > 60 && colour.every((c, i) => Math.abs(data[at + i] - c) < 4);
    }
    return count;
}"""


def seek(page: Page, seconds: float) -> None:
    page.locator("#time").fill(str(round(1000 * seconds)))


def now(page: Page) -> float:
    return int(page.locator("#time").input_value()) / 1000


def said(page: Page, name: str) -> list[str]:
    return list(page.locator(f"dd.{name}").all_text_contents())


def shows(page: Page, sign: str) -> list[bool]:
    canvases = page.locator(".side canvas").all()
    return [canvas.evaluate(PIXELS, COLOURS[sign]) > 12 for canvas in canvases]


class Replay(PageTest):
    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        cls.study(STUDY)
        cls.mpaodv("replay results --run 2")

    def staged(self, places: list[tuple[int, int]], moves: str, options: str) -> Page:
        lines = [
            f"$node_({node}) set X_ {x}\n$node_({node}) set Y_ {y}\n"
            for node, (x, y) in enumerate(places)
        ]
        (self.folder / "movement").write_text("".join(lines) + moves)
        (self.folder / "traffic").write_text(FLOW)
        self.mpaodv(
            f"replay --movement movement --traffic traffic --time 40 --out s.html {options}"
        )
        return self.open("s.html")

    def test_the_numbers_are_those_of_the_csv(self) -> None:
        page = self.open("replay.html", "#t=50")
        rows = [row for row in self.rows("results/runs.csv") if row["run"] == "2"]
        sums = [[0] * 4, [0] * 4]
        marks = 0
        for flow in range(3):
            page.locator("#flow").select_option(index=flow)
            marks += page.locator(".marks button").count()
            for side, tally in enumerate(said(page, "tally")):
                counts = map(int, re.findall(r"\d+", tally))
                sums[side] = [a + b for a, b in zip(sums[side], counts, strict=True)]
        for side, row in enumerate(rows):
            keys = ["sent_packets", "delivered_packets", "dropped_packets", "link_breaks"]
            self.assertEqual(sums[side], [int(row[key]) for key in keys])
            self.assertNotIn(0, sums[side])
            means = [f"{float(row[key]):.1f}" for key in ["delivered_percent", "delay_mean_ms"]]
            totals = page.locator(".totals").nth(side).locator("b").all_text_contents()
            self.assertEqual(totals, [*means, row["control_packets"], row["link_breaks"]])
        self.assertEqual(marks, sums[0][3] + sums[1][3])
        self.assertEqual(page.locator("h2").all_text_contents(), [LABEL, "ns3-aodv"])
        self.assertEqual(page.locator("#x, .warnings:visible").count(), 0)

    def test_play_pause_and_speed(self) -> None:
        page = self.open("replay.html")
        page.clock.install(time=0)
        page.clock.pause_at(100)
        for speed, gain in [("1", 2), ("4", 8)]:
            seek(page, 10)
            page.locator("#speed").select_option(speed)
            page.get_by_role("button", name="Play").click()
            page.clock.run_for(2000)
            page.get_by_role("button", name="Pause").click()
            page.clock.run_for(2000)
            self.assertAlmostEqual(now(page), 10 + gain, delta=0.05 * gain)
        page.locator("#speed").select_option("64")
        page.locator("#play").click()
        page.clock.run_for(1000)
        self.assertEqual((now(page), page.locator("#play").inner_text()), (50, "Play"))

    def test_the_picture_follows_the_slider_both_ways_and_the_address_keeps_it(self) -> None:
        page = self.open("replay.html", "#flow=2&t=20")

        def picture() -> str:
            return str(page.locator(".side canvas").first.evaluate("c => c.toDataURL()"))

        first = picture()
        seek(page, 45)
        self.assertNotEqual(picture(), first)
        self.assertTrue(page.url.endswith("#flow=2&t=45"))
        seek(page, 20)
        self.assertEqual(picture(), first)
        page.locator("#links").uncheck()
        self.assertNotEqual(picture(), first)

    def test_flat_batteries_and_drops_are_shown(self) -> None:
        page = self.open("replay.html", "#t=11")
        page.locator("#links").uncheck()
        self.assertEqual(shows(page, "flat") + shows(page, "drop"), [False] * 4)
        seek(page, 50)
        self.assertEqual(shows(page, "flat"), [True, True])
        drops = []
        for flow in range(3):
            page.locator("#flow").select_option(index=flow)
            drops += [(flow, drop) for drop in said(page, "drop")[:1] if drop != "none"]
        flow, drop = drops[0]
        page.locator("#flow").select_option(index=flow)
        seek(page, float(drop.split()[-2]) + 0.01)
        self.assertTrue(shows(page, "drop")[0])
        page.locator("#flow").select_option(index=(flow + 1) % 3)
        page.locator("#others").check()
        self.assertTrue(shows(page, "drop")[0])

    def test_a_backup_takes_over_at_a_marked_break(self) -> None:
        for links in ["wifi", "ideal"]:
            page = self.staged(DIAMOND, MOVES, f"--protocols mp-aodv,aodv --links {links}")
            seek(page, 4)
            self.assertEqual(shows(page, "flood") + shows(page, "active"), [False] * 4)
            seek(page, 5.05)
            self.assertEqual(shows(page, "flood"), [True, True])
            seek(page, 19)
            self.assertEqual(said(page, "route"), ["0 → 1 → 3"] * 2)
            self.assertEqual(said(page, "spare"), ["backup 0 → 2 → 3", "none"])
            self.assertEqual(
                shows(page, "backup") + shows(page, "active"), [True, False, True, True]
            )
            # The links of node 1 end at 20.6 s, and the next packet leaves at 20.75 s.
            page.locator("#next").click()
            self.assertEqual(now(page), 19.75)
            page.locator("#next").click()
            self.assertEqual(now(page), 20.75)
            seek(page, 30)
            self.assertEqual(said(page, "route"), ["0 → 2 → 3"] * 2)
            self.assertEqual(said(page, "spare"), ["none"] * 2)
            page.locator("#previous").click()
            self.assertEqual(now(page), 19.75)
            seek(page, 30)
            page.locator(".marks button").first.click()
            self.assertEqual(now(page), 19.75)

    def test_steps_show_the_broken_hop_and_then_the_backup_that_takes_over(self) -> None:
        page = self.staged(DIAMOND, MOVES, "--protocols mp-aodv")
        seek(page, 20.7)
        self.assertEqual(said(page, "route"), ["0 ✕ 1 ✕ 3 (broken)"])
        self.assertEqual(said(page, "spare"), ["backup 0 → 2 → 3"])
        page.get_by_role("button", name="Next change of route").click()
        takeover = now(page)
        self.assertEqual(said(page, "route"), ["0 → 2 → 3"])
        seek(page, takeover - 0.001)
        self.assertEqual(said(page, "route"), ["0 ✕ 1 ✕ 3 (broken)"])
        seek(page, 30)
        page.get_by_role("button", name="Previous change of route").click()
        self.assertEqual(now(page), takeover)
        self.assertTrue(page.url.endswith(f"t={takeover}"))

    def test_a_broken_backup_is_marked(self) -> None:
        moves = MOVES.replace("(1) setdest 200 1000", "(2) setdest 200 1")
        page = self.staged(DIAMOND, moves, "--protocols mp-aodv")
        seek(page, 20.5)
        self.assertEqual(said(page, "spare"), ["backup 0 ✕ 2 ✕ 3 (broken)"])

    def test_the_arrow_keys_step_at_once_and_the_address_follows(self) -> None:
        page = self.open("replay.html", "#flow=1&t=20")
        for key, time in [("ArrowRight", 20.1), ("Shift+ArrowLeft", 20.095)]:
            page.keyboard.press(key)
            self.assertEqual(now(page), time)
            self.assertTrue(page.url.endswith(f"#flow=1&t={time}"), page.url)
        page.locator("#time").focus()
        page.keyboard.press("ArrowLeft")
        self.assertTrue(page.url.endswith("#flow=1&t=19.995"), page.url)

    def test_a_flow_without_breaks_says_so(self) -> None:
        page = self.staged(LADDER, "", "--protocols aodv")
        for name in ["Next break", "Previous break"]:
            self.assertTrue(page.get_by_role("button", name=name).is_disabled())
        self.assertTrue(page.get_by_text("This flow has no break").is_visible())

    def test_previous_break_goes_further_back_each_time_while_playing(self) -> None:
        second = '$ns_ at 30.0 "$node_(2) setdest 200 1 100"\n'
        page = self.staged(DIAMOND, MOVES + second, "--protocols aodv")
        seek(page, 39)
        page.clock.install(time=0)
        page.clock.pause_at(100)
        page.locator("#speed").select_option("1")
        page.locator("#play").click()
        times = []
        for _ in range(2):
            page.locator("#previous").click()
            times.append(now(page))
            page.clock.run_for(500)
        self.assertLess(times[1], times[0])

    def test_an_address_with_an_unknown_flow_gets_a_message(self) -> None:
        page = self.open("replay.html", "#flow=9&t=20")
        self.assertIn("flow 9, but this run has 3 flows", page.get_by_role("alert").inner_text())
        self.assertFalse(self.open("replay.html", "#flow=3").get_by_role("alert").is_visible())

    def test_marks_have_names_and_the_key_is_in_sight(self) -> None:
        page = self.open("replay.html")
        names = page.locator("#timeline .name").all_text_contents()
        self.assertEqual(names, [f"Breaks under {LABEL}", "Breaks under ns3-aodv"])
        mark = page.locator(".marks button").first
        self.assertRegex(mark.get_attribute("title") or "", r"^Break 1, at [\d.]+ s$")
        self.assertGreaterEqual(mark.evaluate("m => Math.min(m.offsetWidth, m.offsetHeight)"), 18)
        self.assertLess(page.locator("#key").evaluate("k => k.offsetTop + k.offsetHeight"), 500)

    def test_weak_hops_are_those_near_the_end_of_the_range(self) -> None:
        places = [(0, 300), (150, 300), (300, 300), (540, 300)]
        page = self.staged(places, "", "--protocols aodv")
        self.assertEqual((said(page, "weak"), shows(page, "weak")), (["2 → 3"], [True]))
        page = self.staged(places[:3] + [(450, 300)], "", "--protocols aodv")
        self.assertEqual((said(page, "weak"), shows(page, "weak")), (["none"], [False]))

    def test_heights_and_fixed_and_faulty_nodes_are_shown_where_there_are_any(self) -> None:
        options = "--area 600x300x100 --nodes 12 --fixed-nodes 300x150 --flows 2 --time 30"
        options += " --outage-count 1 --outage 10-20 --selfish-count 1 --black-hole-count 1"
        self.mpaodv(f"replay --protocols aodv {options} --out faults.html")
        page, plain = self.open("faults.html", "#t=15"), self.open("replay.html", "#t=15")
        for sign in ["height", "fixed", "switched off", "selfish", "black hole"]:
            self.assertEqual(shows(page, sign), [True], sign)
            self.assertIn(sign, page.locator("#key").inner_text())
            self.assertNotIn(sign, plain.locator("#key").inner_text())
        seek(page, 25)
        self.assertEqual(shows(page, "switched off"), [False])

    def test_key_nodes_and_detours_are_shown(self) -> None:
        page = self.staged(LADDER, "", "--protocols snndmr,aodv-br")
        seek(page, 15)
        # The detour leads from the idle path to the key node.
        self.assertRegex(
            said(page, "spare")[0], "^backup 0 → . → . → 3; 1 detour link; key nodes 6$"
        )
        self.assertEqual(shows(page, "key node"), [True, False])
        self.assertRegex(said(page, "spare")[1], r"^\d detour links$")
        self.assertTrue(shows(page, "detour")[1])
        page.get_by_label("Detours").uncheck()
        self.assertFalse(shows(page, "detour")[1])

    def test_a_broken_detour_is_counted(self) -> None:
        leaves = '$ns_ at 15.1 "$node_(6) setdest 300 1000 3000"\n'
        page = self.staged(LADDER, leaves, "--protocols snndmr")
        seek(page, 15.2)
        self.assertIn("1 detour link (1 broken)", said(page, "spare")[0])

    def test_the_spare_next_hops_of_braid_are_shown(self) -> None:
        self.mpaodv("replay --protocols braid,aodv --scenario fast --time 25 --out braid.html")
        page = self.open("braid.html")
        spares = set()
        for flow in range(10):
            page.locator("#flow").select_option(index=flow)
            seek(page, 19)
            spares.add(tuple(said(page, "spare")))
        self.assertTrue(any("detour link" in ours for ours, _ in spares), spares)
        self.assertEqual({theirs for _, theirs in spares}, {"none"})

    def test_a_backup_reaches_the_destination(self) -> None:
        self.mpaodv("replay --protocols snndmr,mraodv --time 40 --links ideal --out ends.html")
        page = self.open("ends.html")
        named = 0
        for flow, name in enumerate(page.locator("#flow option").all_text_contents()):
            page.locator("#flow").select_option(index=flow)
            for seconds in range(10, 36):
                seek(page, seconds)
                for end in re.findall(r"backup [\d →✕]+ (\d+)", "\n".join(said(page, "spare"))):
                    self.assertEqual(end, name.split()[-1])
                    named += 1
        self.assertGreater(named, 50)

    def test_routes_are_shown_in_the_warm_up_and_packets_are_not_counted(self) -> None:
        page = self.staged(DIAMOND, MOVES, "--protocols aodv,ns3-aodv --warmup 25")
        seek(page, 19)
        self.assertEqual(said(page, "route"), ["0 → 1 → 3"] * 2)
        self.assertEqual(said(page, "tally"), ["0 sent, 0 delivered, 0 dropped, 0 breaks"] * 2)

    def test_the_sides_stand_together_when_wide_and_fit_when_narrow(self) -> None:
        for width, beside in [(1300, True), (360, False)]:
            page = self.open("replay.html", width=width)
            self.assert_fits(page)
            tops = page.locator(".side").evaluate_all("sides => sides.map(s => s.offsetTop)")
            self.assertEqual(tops[0] == tops[1], beside)

    def test_50_nodes_for_300_s_stay_under_10_mb(self) -> None:
        options = "--protocols mraodv,mnh --scenario fast --time 300 --links ideal"
        self.mpaodv(f"replay {options} --out long.html")
        self.assertLess((self.folder / "long.html").stat().st_size, 10_000_000)
        self.assertIn("detour links", said(self.open("long.html", "#t=200"), "spare")[0])
