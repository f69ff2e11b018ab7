"""What a script's user sees of the module: options, logs, warnings and fatal errors."""

import re
import signal
import unittest

from script import attempt, messages, run, type_ids


class Process(unittest.TestCase):
    def test_a_second_run_matches_the_first_and_a_fresh_process(self) -> None:
        for protocol in type_ids():
            with self.subTest(protocol):
                fresh = run("--scenario=tour", f"--protocol={protocol}")
                self.assertIn(" RREP ", fresh)
                self.assertEqual(run("--scenario=tour,tour", f"--protocol={protocol}"), 2 * fresh)

    def test_attributes_are_printed_with_defaults_and_help(self) -> None:
        for protocol, type_id in type_ids().items():
            with self.subTest(protocol):
                text = run(f"--PrintAttributes={type_id}")
                self.assertRegex(text, rf"--{type_id}::NetDiameter=\[35\]\n +Longest possible")
                self.assertIn(f"--{type_id}::HelloInterval=[+1e+09ns]", text)
                self.assertIn(type_id, run("--PrintGroup=MpAodv").split())

    def test_defaults_are_set_on_the_command_line_and_in_the_environment(self) -> None:
        for protocol, type_id in type_ids().items():
            with self.subTest(protocol):
                option, setting = f"--protocol={protocol}", f"{type_id}::EnableHello=false"
                self.assertIn("HELLO", [message.kind for message in messages(option)])
                quiet = run(option, f"--{setting}")
                self.assertNotIn("HELLO", quiet)
                self.assertEqual(
                    attempt(option, env={"NS_ATTRIBUTE_DEFAULT": setting}).stdout, quiet
                )

    def test_senseless_attributes_are_refused_by_name_at_the_start(self) -> None:
        for protocol, type_id in type_ids().items():
            for name, value in [("NetDiameter", "0"), ("DeletePeriod", "1s")]:
                with self.subTest(protocol, attribute=name):
                    result = attempt(f"--protocol={protocol}", f"--{type_id}::{name}={value}")
                    self.assertNotEqual(result.returncode, 0)
                    self.assertIn(name, result.stderr)
                    self.assertNotIn("RREQ ", result.stdout)

    def test_the_log_names_the_time_and_the_node_and_changes_nothing(self) -> None:
        def log(level: str) -> str:
            result = attempt(env={"NS_LOG": f"MpAodvRoutingProtocol={level}|prefix_time"})
            self.assertEqual(result.stdout, run())
            return result.stderr

        started = "+1.000000000s [node 0] route search for 10.1.0.3 started\n"
        self.assertIn(started, log("info"))
        self.assertNotIn("sends", log("info"))
        self.assertEqual(len(re.findall(" sends ", log("level_all"))), len(messages()))
        self.assertEqual(log("warn"), "")

    def test_what_cannot_work_gets_one_warning(self) -> None:
        for options, words in [
            (["--ns3::Ipv4::IpForward=false"], "forwarding off"),
            (["--protocol=ea-aodv", "--mains=1"], "EaAodv ranks routes by energy, but finds no"),
            (["--mask=/31"], "upper address of a /31"),
            (
                ["--protocol=snndmr", "--scenario=tour", "--ns3::WifiNetDevice::Mtu=68"],
                "MTU of 68 bytes",
            ),
        ]:
            with self.subTest(words):
                result = attempt(*options)
                self.assertEqual(result.returncode, 0)
                self.assertRegex(result.stderr, f"^mpaodv: warning: .*{words}")
                lines = result.stderr.splitlines()
                self.assertEqual(len(lines), len(set(lines)))

    def test_a_default_for_ns3_s_aodv_gets_a_warning_that_names_ours(self) -> None:
        stock = "ns3::aodv::RoutingProtocol"
        names = re.findall(rf"--{stock}::(\w+)=\[(.*)\]", run(f"--PrintAttributes={stock}"))
        self.assertGreaterEqual(len(names), 25)
        others = {"true": "false", "false": "true"}
        changes = [
            f"--{stock}::{name}={others.get(value, '77s' if value.endswith('ns') else '77')}"
            for name, value in names
            if name != "UniformRv"
        ]
        result = attempt("--protocol=mp-aodv", *changes)
        self.assertEqual(result.stdout, run("--protocol=mp-aodv"))
        named = re.findall(rf"warning: {stock}::(\w+) .* ns3::mpaodv::MpAodv::\1\n", result.stderr)
        self.assertCountEqual(named, [name for name, _ in names if name != "UniformRv"])

        setting = f"{stock}::EnableHello=false"
        result = attempt(env={"NS_ATTRIBUTE_DEFAULT": setting})
        self.assertIn("set ns3::mpaodv::RfcAodv::EnableHello\n", result.stderr)
        # These three give no cause for one.
        run(f"--{setting}", "--mixed=1")
        run(f"--{setting}", "--ns3::mpaodv::RfcAodv::EnableHello=false")
        run(f"--{stock}::EnableHello=true")

    def test_the_monitor_may_come_before_the_nodes(self) -> None:
        self.assertEqual(run("--scenario=monitor"), "4 4\n")
        self.assertEqual(run("--scenario=monitor", "--list=1"), "4 4\n")

    def test_a_monitor_never_gives_one_run_s_figures_for_another(self) -> None:
        self.assertEqual(run("--scenario=monitor,remonitor"), "4 4\n6 6\n")
        result = attempt("--scenario=monitor,forget")
        self.assertEqual(result.stdout, "4 4\n")
        self.assertNotEqual(result.returncode, 0)
        self.assertIn("measured an earlier simulation", result.stderr)

    def test_the_wave_module_s_mac_reports_a_break(self) -> None:
        for protocol in type_ids():
            lost = run("--scenario=vehicles", f"--protocol={protocol}")
            if not lost:
                self.skipTest("this ns-3 has no wave module")
            self.assertLessEqual(int(lost), 1, protocol)

    def test_a_panic_ends_the_process_and_names_the_node_and_the_time(self) -> None:
        result = attempt("--scenario=panic", "--protocol=mp-aodv")
        self.assertEqual(result.returncode, -signal.SIGABRT)
        self.assertIn("an interface without an address", result.stderr)
        self.assertIn("mpaodv: mp-aodv failed on node 7 at 12.050000000 s", result.stderr)
