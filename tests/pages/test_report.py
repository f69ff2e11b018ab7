"""report.html of a study in ns-3."""

import re
from xml.etree import ElementTree

from browser import LABEL, PageTest

STUDY = f"""
protocols = [{{ name = "mp-aodv", label = '{LABEL}' }}, "aodv", "ns3-aodv"]
runs = 3
[scenario]
nodes = 10
area_m = "800x250"
flows = 3
time_s = 25
[sweep]
packets_per_s = [4, 2]
"""

COLUMNS = [
    ("delivered_percent", 1),
    ("delivered_reachable_percent", 1),
    ("delay_mean_ms", 1),
    ("control_packets", 0),
    ("discoveries", 1),
]

# The texts of each figure that leave it, or that run into one another.
CLASHES = """svgs => svgs.flatMap(svg => {
    const frame = svg.getBoundingClientRect();
    const texts = [...svg.querySelectorAll("text")].filter(text => text.textContent.trim());
    const boxes = texts.map(text => text.getBoundingClientRect());
    const meet = (a, b) =>
        a.left < b.right && b.left < a.right && a.top + 2 < b.bottom && b.top + 2 < a.bottom;
    const out = b => b.left < frame.left - 1 || b.right > frame.right + 1
        || b.top < frame.top - 1 || b.bottom > frame.bottom + 1;
    const bad = (box, at) => out(box) || boxes.slice(0, at).some(other => meet(box, other));
    return texts.filter((_, at) => bad(boxes[at], at)).map(text => text.textContent);
})"""


class Report(PageTest):
    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        cls.study(STUDY)

    def test_the_summary_has_the_numbers_of_the_csv(self) -> None:
        page = self.open("results/report.html")
        stored = {
            (r["point"], r["label"], r["metric"]): r for r in self.rows("results/summary.csv")
        }
        checked = 0
        for point, group in enumerate(page.locator("#summary tbody").all(), 1):
            for line in group.locator("tr").all():
                name, runs, *cells = line.locator("td").all_text_contents()
                label = name.removesuffix(" minus ns3-aodv")
                keys = ["mean", "ci95"] if label == name else ["difference", "difference_ci95"]
                self.assertEqual(runs, "3")
                for cell, (metric, decimals) in zip(cells, COLUMNS, strict=True):
                    row = stored[str(point), label, metric]
                    expected = " ± ".join(f"{float(row[key]):.{decimals}f}" for key in keys)
                    self.assertEqual(cell.lstrip("* +"), expected)
                    self.assertEqual("*" in cell, label != name and float(row["p_holm"]) < 0.05)
                    checked += 1
        self.assertEqual(checked, 50)

    def test_the_answer_comes_first_with_the_warnings_and_agrees_with_the_csv(self) -> None:
        self.mpaodv("compare --nodes 20 --time 16 --flows 1 --runs 4 --out one")
        page = self.open("one/report.html")
        self.assertEqual(page.locator("h2").first.inner_text(), "The answer")
        warnings = (self.folder / "one/warnings.txt").read_text().splitlines()
        self.assertIn("too few runs", "".join(warnings))
        self.assertEqual(page.locator(".opening aside li").all_text_contents(), warnings)
        rows = [r for r in self.rows("one/summary.csv") if r["metric"] == "control_packets"]
        sentences = page.locator("#answer li", has_text="Control traffic").all_text_contents()
        for sentence, row in zip(sentences, rows[:2], strict=True):
            gap, half = float(row["difference"]), float(row["difference_ci95"])
            numbers = [-gap, float(row["mean"]), float(rows[2]["mean"]), 4, gap - half, gap + half]
            found = re.findall(r"-?\d+", sentence.replace("−", "-"))
            self.assertEqual(found, [f"{number:.0f}" for number in numbers])
            self.assertRegex(sentence, "packets lower.* enough to tell")

    def test_a_label_stays_text_in_the_page_and_in_each_figure(self) -> None:
        page = self.open("results/report.html")
        self.assertEqual(page.locator("#x, script").count(), 0)
        self.assertEqual(page.locator("#answer h3").first.inner_text(), f"{LABEL} against ns3-aodv")
        for name in ["delivered_percent-1", "point-2-delays", "point-1-overhead"]:
            figure = ElementTree.parse(self.folder / f"results/report-files/{name}.svg")
            self.assertIn(LABEL, [text.strip() for text in figure.getroot().itertext()])

    def test_every_section_opens_and_every_link_leads_somewhere(self) -> None:
        page = self.open("results/report.html")
        closed = page.locator("details:not([open])")
        self.assertGreater(closed.count(), 20)
        for details in closed.element_handles():
            [summary] = details.query_selector_all("summary")
            content = details.query_selector_all("svg, table")[0]
            self.assertFalse(content.is_visible())
            summary.dispatch_event("click")
            self.assertTrue(content.is_visible())
        for link in page.evaluate("[...document.links].map(a => a.getAttribute('href'))"):
            found = page.locator(link).count() if link[0] == "#" else 0
            self.assertTrue(found or (self.folder / "results" / link).is_file(), link)

    def test_nothing_is_cut_off_on_a_wide_screen_or_a_narrow_one(self) -> None:
        for width in [1300, 360]:
            page = self.open("results/report.html", width=width)
            page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
            self.assert_fits(page)
            self.assertGreater(page.locator("svg").count(), 50)
            self.assertEqual(page.locator("svg").evaluate_all(CLASHES), [])

    def test_the_verdicts_are_those_of_their_csv(self) -> None:
        self.mpaodv("reproduce mp-aodv --quick --nodes 12 --area 900x900 --time 30 --out paper")
        lines = self.open("paper/report.html").locator("#verdicts tbody tr").all()
        rows = self.rows("paper/report-files/verdicts.csv")
        self.assertEqual(len(rows), 10)
        for line, row in zip(lines, rows, strict=True):
            claim, _, _, _, ours, _, verdict = line.locator("td").all_text_contents()
            self.assertEqual((claim, verdict), (row["claim"], row["verdict"]))
            numbers = [float(row[key]) for key in ["effect", "low", "high"] if row[key]]
            for shown, number in zip(re.findall(r"-?\d+\.\d+", ours), numbers, strict=True):
                self.assertAlmostEqual(float(shown), number, delta=0.051)
