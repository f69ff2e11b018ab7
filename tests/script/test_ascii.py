"""Control messages in ASCII traces, with ns-3's checks of packet metadata on."""

import re
import tempfile
import unittest
from ipaddress import IPv4Address
from pathlib import Path

from script import Message, messages, type_ids

OURS = re.compile(
    r"^([tr]) .* > 654\) ns3::mpaodv::ControlHeader \((\S+?)(?: ([^()]*))?\)", re.MULTILINE
)


def traced(*options: str) -> tuple[list[Message], str]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "tour.tr")
        sent = messages("--scenario=tour", f"--ascii={path}", *options)
        return sent, path.read_text()


def request(payload: bytes) -> str:
    """A RREQ's fields after its flags, read as RFC 3561 lays them out."""
    id_, destination, wanted, originator, own = (
        int.from_bytes(payload[at : at + 4], "big") for at in range(4, 24, 4)
    )
    return (
        f"hops={payload[3]} id={id_} destination={IPv4Address(destination)} "
        f"destination_seq={wanted} originator={IPv4Address(originator)} originator_seq={own}"
    )


class Ascii(unittest.TestCase):
    def test_every_message_prints_with_its_type_and_fields_at_both_ends(self) -> None:
        for protocol in type_ids():
            with self.subTest(protocol):
                sent, trace = traced(f"--protocol={protocol}")
                self.assertEqual(sent, messages("--scenario=tour", f"--protocol={protocol}"))
                printed = OURS.findall(trace)
                self.assertEqual(len(printed), trace.count(" > 654)"))
                self.assertGreater(len(printed), len(sent))
                # Nodes 3 and 12 also use the wire, which is not traced.
                on_air = [message for message in sent if message.node not in (3, 12)]
                kinds = {kind for event, kind, _ in printed if event == "t"}
                self.assertLessEqual({message.kind for message in on_air}, kinds)
                self.assertLessEqual(kinds, {message.kind for message in sent})
                self.assertLessEqual(
                    {"RREQ", "RREP"}, {kind for event, kind, _ in printed if event == "r"}
                )
                fields = "\n".join({text for _, _, text in printed})
                self.assertNotRegex(fields, r"bytes=|extension\d|malformed|(?<!metric)=0x\w{5}")
                for message in on_air:
                    if message.kind == "RREQ":
                        self.assertIn(request(message.payload), fields)

    def test_ns3_s_aodv_reads_ours_and_we_read_its_messages(self) -> None:
        for protocol in type_ids():
            with self.subTest(protocol):
                options = (f"--protocol={protocol}", "--mixed=1")
                sent, trace = traced(*options)
                self.assertEqual(sent, messages("--scenario=tour", *options))
                at_theirs = r"(?m)^r .*/NodeList/5/.* ns3::mpaodv::ControlHeader \(RREQ "
                at_ours = r"(?m)^r .*/NodeList/4/.* ns3::aodv::TypeHeader \(RRE"
                self.assertTrue(re.search(at_theirs, trace) and re.search(at_ours, trace))
