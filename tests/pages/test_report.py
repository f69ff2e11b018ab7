"""report.html of a study in ns-3."""

import re
import subprocess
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
speed_m_s = ["1-20", "1-5"]
"""

COLUMNS = [
    ("delivered_percent", 1),
    ("delivered_reachable_percent", 1),
    ("delay_mean_ms", 1),
    ("control_packets", 0),
    ("discoveries", 1),
]

PAPER = r"""
\documentclass{article}
\usepackage{graphicx}
\begin{document}
{\tiny\input{results/report-files/summary.tex}}

\includegraphics{results/report-files/delivered_percent-1-difference}
\end{document}
"""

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

    def figure(self, name: str) -> str:
        root = ElementTree.parse(self.folder / f"results/report-files/{name}.svg").getroot()
        return " ".join("".join(root.itertext()).split())

    def test_it_opens_with_a_ranking_and_the_distance_from_the_oracle(self) -> None:
        options = "--nodes 14 --area 1200x250 --time 25 --flows 3"
        self.mpaodv(f"compare --protocols aodv,braid,oracle {options} --out ranked")
        page = self.open("ranked/report.html")
        self.assertRegex(
            page.locator("#answer > :first-child").inner_text(),
            "first (place )?in delivery.* The oracle is the limit, and (aodv|braid) differs",
        )
        rows = self.rows("ranked/summary.csv")
        means = {r["label"]: float(r["mean"]) for r in rows if r["metric"] == "delivered_percent"}
        lines = page.locator("#ranking tbody tr").all()
        self.assertEqual(len(lines), 2)
        for line in lines:
            label, delivery, *_ = line.locator("td").all_text_contents()
            self.assertRegex(delivery, rf"^=?[12]\. {means[label]:.1f} %$")

    def test_a_figure_alone_names_its_baseline_its_bars_and_its_unit(self) -> None:
        text = self.figure("delay_mean_ms-1-difference")
        for words in ["the baseline, ns3-aodv", "Bars are 95 % confidence intervals", "(ms)"]:
            self.assertIn(words, text)
        self.assertIn("speed_m_s = 1 to 5", self.figure("point-2-losses"))

    def test_a_sweep_over_ranges_is_a_curve(self) -> None:
        self.assertIn("Speed (m/s), from 1 up to this", self.figure("delivered_percent-1"))

    def test_the_fates_add_up_and_are_explained(self) -> None:
        table = self.open("results/report.html").locator(".fates table").first
        rows = [line.locator("td").all_text_contents() for line in table.locator("tbody tr").all()]
        self.assertGreater(len(rows), 4)
        self.assertNotIn("", [meaning for _, meaning, *_ in rows])
        runs = [row for row in self.rows("results/runs.csv") if row["point"] == "1"]
        for column, label in enumerate([LABEL, "aodv", "ns3-aodv"], 2):
            *losses, lost, delivered, sent = (int(row[column]) for row in rows)
            self.assertEqual((sum(losses), lost + delivered), (lost, sent))
            self.assertEqual(sent, sum(int(r["sent_packets"]) for r in runs if r["label"] == label))

    def test_the_names_stay_in_sight_while_the_summary_scrolls(self) -> None:
        page = self.open("results/report.html", width=500)
        scrolled = page.locator(".scroll", has=page.locator("#summary")).evaluate(
            "box => (box.scrollLeft = 9999, box.scrollLeft)"
        )
        self.assertGreater(scrolled, 200)
        name = page.locator("#summary td").first
        box = name.evaluate("cell => cell.getBoundingClientRect()")
        self.assertGreaterEqual(box["left"], 0)
        self.assertLess(box["right"], 300)

    def output(self, *command: str) -> str:
        return " ".join(subprocess.check_output(command, cwd=self.folder, text=True).split())

    def typeset(self, results: str) -> str:
        """The text of a paper with that folder's table and one of its figures."""
        (self.folder / "paper.tex").write_text(PAPER.replace("results/", f"{results}/"))
        self.output("pdflatex", "-halt-on-error", "-interaction=batchmode", "paper.tex")
        return self.output("pdftotext", "-layout", "paper.pdf", "-")

    def test_pdflatex_takes_the_table_and_a_figure(self) -> None:
        text = self.typeset("results")
        self.assertIn("Bars are 95 % confidence", text)
        self.assertRegex(text, r"−\d")
        self.assertNotRegex(text, r" -\d")
        figure = "results/report-files/delivered_percent-1-difference.pdf"
        self.assertRegex(self.output("pdfinfo", figure), r"Page size: 249\.4\d* x")
        self.assertRegex(self.output("pdffonts", figure), "Identity-H yes yes")

    def test_pdflatex_takes_a_label_with_greek_letters_and_a_long_word_stays_whole(self) -> None:
        label = "α ≤ 1 aodv_without_hellos_and_repair"
        (self.folder / "greek.toml").write_text(
            f"protocols = ['braid', {{ name = 'aodv', label = '{label}' }}]\n"
            f"baseline = '{label}'\nruns = 2\n[scenario]\nlinks = 'ideal'\ntime_s = 20\n"
        )
        self.mpaodv("study greek.toml --out greek")
        text = self.typeset("greek")
        self.assertIn("α ≤ 1", text)
        self.assertIn("aodv_without_hellos_and_repair", text)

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
        self.assertEqual(len(rows), 16)
        for line, row in zip(lines, rows, strict=True):
            claim, _, _, _, ours, _, verdict = line.locator("td").all_text_contents()
            self.assertEqual((claim, verdict), (row["claim"], row["verdict"]))
            numbers = [float(row[key]) for key in ["effect", "low", "high"] if row[key]]
            for shown, number in zip(re.findall(r"-?\d+\.\d+", ours), numbers, strict=True):
                self.assertAlmostEqual(float(shown), number, delta=0.051)
