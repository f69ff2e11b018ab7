"""Memory over an hour of simulated time, and under valgrind. `make test-memory` runs these."""

import unittest

from script import attempt, run, type_ids

VALGRIND = ["valgrind", "--quiet", "--error-exitcode=9", "--leak-check=full"]


class Memory(unittest.TestCase):
    def test_the_heap_stays_flat_for_an_hour(self) -> None:
        for protocol in type_ids():
            with self.subTest(protocol):
                text = run("--scenario=churn", "--seconds=3600", f"--protocol={protocol}")
                rows = [[int(word) for word in line.split()] for line in text.splitlines()]
                peaks = [peak for peak, _ in rows]
                print(protocol, "kB in each ten minutes:", *(peak // 1000 for peak in peaks))
                self.assertEqual(len(rows), 6)
                self.assertGreater(min(delivered for _, delivered in rows), 1000)
                self.assertLess(max(peaks[4:]), 1.03 * max(peaks[1:3]))

    def test_valgrind_finds_no_error_and_no_leak(self) -> None:
        for protocol in type_ids():
            with self.subTest(protocol):
                result = attempt("--scenario=tour,churn", f"--protocol={protocol}", under=VALGRIND)
                self.assertEqual((result.returncode, result.stderr), (0, ""))
