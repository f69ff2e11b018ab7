"""Opens the program's pages in headless Chromium, which may log no error and request nothing."""

import csv
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

# Markup of every kind that a label passes through.
LABEL = '</script><b id="x">&amp;$_|\\, <!--'


class PageTest(unittest.TestCase):
    folder: Path
    browser: Browser

    @classmethod
    def setUpClass(cls) -> None:
        cls.folder = Path(tempfile.mkdtemp())
        cls.addClassCleanup(shutil.rmtree, cls.folder)
        playwright = sync_playwright().start()
        cls.addClassCleanup(playwright.stop)
        cls.browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))

    @classmethod
    def mpaodv(cls, arguments: str) -> None:
        command = [os.environ["MPAODV"], *arguments.split()]
        subprocess.run(command, cwd=cls.folder, check=True, stdout=subprocess.DEVNULL)

    @classmethod
    def study(cls, text: str) -> None:
        (cls.folder / "study.toml").write_text(text)
        cls.mpaodv("study study.toml --out results")

    def rows(self, name: str) -> list[dict[str, str]]:
        with open(self.folder / name, newline="") as file:
            return list(csv.DictReader(file))

    def open(self, name: str, fragment: str = "", width: int = 1300) -> Page:
        address = (self.folder / name).as_uri()
        page = self.browser.new_page(viewport={"width": width, "height": 900})
        troubles: list[str] = []
        requests: list[str] = []
        page.on("console", lambda message: troubles.append(message.text))
        page.on("pageerror", lambda error: troubles.append(error.message))
        page.on("request", lambda request: requests.append(request.url.split("#")[0]))
        self.addCleanup(lambda: self.assertEqual((troubles, set(requests)), ([], {address})))
        self.addCleanup(page.close)
        page.goto(address + fragment)
        return page

    def assert_fits(self, page: Page) -> None:
        self.assertLessEqual(*page.evaluate("[document.documentElement.scrollWidth, innerWidth]"))
