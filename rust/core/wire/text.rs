//! The fields of a message as one line of text, for ns-3's traces.

use std::net::Ipv4Addr;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{CustomMessage, Extensions, Flags, KeepAlive, Message, record};

/// Those of the common base.
pub const COMMON: &[Layout] = &[
    Layout::extension::<u32>(1, "hello_interval_ms"),
    Layout::extension::<Ipv4Addr>(64, "sources"),
    Layout::message::<KeepAlive>(),
];

/// How to print a protocol's own message or extension. Without one, its bytes are printed.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    kind: u8,
    /// Only an extension is named here.
    name: Option<&'static str>,
    /// Takes a record from the front of some bytes.
    read: fn(&mut &[u8]) -> Option<String>,
}

impl Layout {
    /// For a message, whose fields are printed by their names.
    pub const fn message<T: CustomMessage>() -> Self {
        Self {
            kind: T::TYPE,
            name: None,
            read: read::<T>,
        }
    }

    /// For the extension of that type, whose records are `T`s.
    pub const fn extension<T: Serialize + DeserializeOwned>(kind: u8, name: &'static str) -> Self {
        Self {
            kind,
            name: Some(name),
            read: read::<T>,
        }
    }

    /// For an extension whose record differs from one protocol to another.
    pub const fn opaque(kind: u8, name: &'static str) -> Self {
        Self {
            kind,
            name: Some(name),
            read: |_| None,
        }
    }

    fn records(&self, mut bytes: &[u8]) -> Option<String> {
        let mut records = Vec::new();
        while !bytes.is_empty() {
            records.push((self.read)(&mut bytes)?);
        }
        (!records.is_empty()).then(|| records.join(","))
    }
}

/// JSON, with the punctuation that ns-3's own headers print.
fn read<T: Serialize + DeserializeOwned>(bytes: &mut &[u8]) -> Option<String> {
    let json = serde_json::to_string(&record::read::<T>(bytes).ok()?).ok()?;
    Some(json.replace('"', "").replace(':', "=").replace(',', " "))
}

/// No field has a message's name in it, because scripts count those words.
pub fn fields(bytes: &[u8], layouts: &[Layout]) -> String {
    match Message::decode(bytes) {
        Ok(Message::Rreq(rreq)) => format!(
            "flags={} hops={} id={} destination={} destination_seq={} originator={} originator_seq={}{}",
            flags(rreq.flags, "JRGDU"),
            rreq.hop_count,
            rreq.id,
            rreq.destination,
            rreq.destination_seq,
            rreq.originator,
            rreq.originator_seq,
            extensions(&rreq.extensions, layouts),
        ),
        Ok(Message::Rrep(rrep) | Message::Hello(rrep)) => format!(
            "flags={} hops={} destination={} destination_seq={} originator={} lifetime_ms={}{}",
            flags(rrep.flags, "RA"),
            rrep.hop_count,
            rrep.destination,
            rrep.destination_seq,
            rrep.originator,
            rrep.lifetime_ms,
            extensions(&rrep.extensions, layouts),
        ),
        Ok(Message::Rerr(rerr)) => {
            let listed = rerr.unreachable.iter();
            let listed =
                listed.map(|one| format!(" unreachable={} seq={}", one.destination, one.seq));
            format!(
                "flags={}{}{}",
                flags(rerr.flags, "N"),
                listed.collect::<Vec<_>>().concat(),
                extensions(&rerr.extensions, layouts),
            )
        }
        Ok(Message::RrepAck) => String::new(),
        Ok(Message::Custom(custom)) => {
            let layout = layouts
                .iter()
                .find(|one| one.name.is_none() && one.kind == custom.kind);
            match layout.and_then(|layout| layout.records(&custom.body)) {
                Some(text) => text
                    .strip_prefix(['{', '['])
                    .and_then(|inner| inner.strip_suffix(['}', ']']))
                    .unwrap_or(&text)
                    .to_owned(),
                None => format!("type={} bytes={}", custom.kind, hex(&custom.body)),
            }
        }
        Err(error) => format!("malformed: {error}"),
    }
}

/// RFC 3561's flags by their letters, which begin at the highest bit, and the others as a number.
fn flags(flags: Flags, letters: &str) -> String {
    let named = letters.chars().enumerate();
    let mut set: Vec<_> = named
        .filter(|(bit, _)| flags.has(Flags(0x8000 >> bit)))
        .map(|(_, letter)| letter.to_string())
        .collect();
    match flags.0 & (u16::MAX >> letters.len()) {
        0 if set.is_empty() => set.push("none".to_owned()),
        0 => {}
        reserved => set.push(format!("{reserved:#06x}")),
    }
    set.join(",")
}

fn extensions(extensions: &Extensions, layouts: &[Layout]) -> String {
    let texts = extensions.0.iter().map(|(kind, data)| {
        let layout = layouts
            .iter()
            .find(|one| one.name.is_some() && one.kind == *kind);
        let records = layout.and_then(|layout| layout.records(data));
        let records = records.unwrap_or_else(|| hex(data));
        match layout.and_then(|layout| layout.name) {
            Some(name) => format!(" {name}={records}"),
            None => format!(" extension{kind}={records}"),
        }
    });
    texts.collect()
}

fn hex(bytes: &[u8]) -> String {
    let digits: Vec<_> = bytes.iter().map(|byte| format!("{byte:02x}")).collect();
    format!("0x{}", digits.concat())
}
