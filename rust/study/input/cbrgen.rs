//! Traffic in ns-2's commands, as `cbrgen.tcl` and people write it.

use std::collections::BTreeMap;
use std::path::Path;

use super::agents::{Class, Object};
use super::error::{Cause, Fault, Warnings, excerpt};
use super::script::{self, Part, Setup};
use super::tcl::{self, Command};
use super::{FileFlow, MOST_FLOWS, TrafficFile};

const UNSTARTED: &str = "a source is never started, so it is no flow";
const UNUSED: &str = "an agent belongs to no flow; is the file cut short?";

#[derive(Default)]
struct Reader<'text> {
    objects: Vec<Object>,
    /// A script may use one name for several objects in turn.
    names: BTreeMap<&'text str, usize>,
    warnings: Warnings,
}

pub fn parse(text: &str, path: &Path) -> Result<TrafficFile, Fault> {
    let mut reader = Reader::default();
    let setup = script::each_command(text, Part::Traffic, |command, setup| {
        reader.obey(&command, setup)
    })?;
    let flows = reader.flows()?;
    let mut warnings = setup.into_warnings();
    warnings.extend(reader.warnings.into_lines());
    warnings.extend(miscounted(text, flows.len()));
    Ok(TrafficFile {
        path: path.to_owned(),
        flows,
        warnings,
    })
}

/// Compares the file with what `cbrgen.tcl` says that it wrote.
fn miscounted(text: &str, found: usize) -> Option<String> {
    tcl::comments(text).find(|comment| comment.contains("max conn:"))?;
    let Some(total) = tcl::comments(text).find(|c| c.starts_with("Total sources/")) else {
        return Some("cbrgen's closing total is missing; is the file cut short?".to_owned());
    };
    let stated: usize = total.rsplit('/').next()?.parse().ok()?;
    (stated != found).then(|| format!("cbrgen's total says {stated} flows, but there are {found}"))
}

impl<'text> Reader<'text> {
    fn obey(&mut self, command: &Command<'_, 'text>, setup: &Setup) -> Result<(), Cause> {
        let &Command { line, at_ns, words } = command;
        if let Some(time_ns) = at_ns {
            let &[name, verb @ ("start" | "stop")] = words else {
                return Err(Cause::unexpected(words, "a source and `start` or `stop`"));
            };
            let source = self.find(name, Class::SOURCES)?;
            return self.objects[source].schedule(verb, time_ns);
        }
        match *words {
            ["set", name, value] => {
                let object = self.create(value, line, setup)?;
                self.names.insert(name, object);
            }
            ["$ns_" | "$ns", "attach-agent", node, agent] => {
                let agent = self.find(agent, Class::AGENTS)?;
                self.objects[agent].node = Some((setup.node(node)?, line));
            }
            ["$ns_" | "$ns", "connect", a, b] => {
                let (a, b) = (self.find(a, Class::AGENTS)?, self.find(b, Class::AGENTS)?);
                self.connect(a, b);
            }
            [source, "attach-agent", agent] => {
                let source = self.find(source, Class::SOURCES)?;
                self.objects[source].next = Some(self.find(agent, Class::AGENTS)?);
            }
            // Without a value, `set` only reads.
            [name, "set", "random_"] => _ = self.named(name)?,
            [name, "set", setting, value] => {
                let object = self.named(name)?;
                self.objects[object].set(setting, value, line, &mut self.warnings)?;
            }
            _ => {
                let expected = "set, attach-agent, connect or at, as cbrgen writes them";
                return Err(Cause::unexpected(words, expected));
            }
        }
        Ok(())
    }

    fn create(&mut self, value: &str, line: usize, setup: &Setup) -> Result<usize, Cause> {
        match tcl::bracketed(value)?[..] {
            ["new", class] => self.add(class, line),
            [
                "$ns_" | "$ns",
                "create-connection",
                sender,
                from,
                sink,
                to,
                _,
            ] => {
                let sender = self.add(&format!("Agent/{sender}"), line)?;
                let sink = self.add(&format!("Agent/{sink}"), line)?;
                self.objects[sender].node = Some((setup.node(from)?, line));
                self.objects[sink].node = Some((setup.node(to)?, line));
                self.connect(sender, sink);
                Ok(sender)
            }
            [agent, "attach-source" | "attach-app", class] => {
                let source = self.add(&format!("Application/{class}"), line)?;
                self.objects[source].next = Some(self.find(agent, Class::AGENTS)?);
                Ok(source)
            }
            _ => Err(Cause::unexpected(
                &[value],
                "`[new CLASS]`, `[$ns_ create-connection ...]` or `[$AGENT attach-source FTP]`",
            )),
        }
    }

    fn add(&mut self, class: &str, line: usize) -> Result<usize, Cause> {
        // A flow is a source and two agents.
        if self.objects.len() == 3 * MOST_FLOWS {
            let (most, what) = (MOST_FLOWS as u64, "flows");
            return Err(Cause::TooMany { most, what });
        }
        let object = Object::new(class, line, &mut self.warnings)?;
        self.objects.push(object);
        Ok(self.objects.len() - 1)
    }

    fn connect(&mut self, a: usize, b: usize) {
        self.objects[a].next = Some(b);
        self.objects[b].next = Some(a);
    }

    fn named(&self, word: &str) -> Result<usize, Cause> {
        let name = word.strip_prefix('$');
        let object = name.and_then(|name| self.names.get(name)).copied();
        object.ok_or_else(|| {
            let word = excerpt(word);
            Cause::Inconsistent(format!("{word:?} is no agent or source that was set above"))
        })
    }

    fn find(&self, word: &str, (classes, role): (&[Class], &'static str)) -> Result<usize, Cause> {
        let object = self.named(word)?;
        let fits = classes.contains(&self.objects[object].class);
        (fits.then_some(object)).ok_or_else(|| Cause::unexpected(&[word], role))
    }

    fn flows(&mut self) -> Result<Vec<FileFlow>, Fault> {
        let mut flows = Vec::new();
        let mut used = vec![false; self.objects.len()];
        let is_source = |object: &&Object| Class::SOURCES.0.contains(&object.class);
        for source in self.objects.iter().filter(is_source) {
            let fault = |cause: &str| Fault::inconsistent(source.line, cause.to_owned());
            let sender = source.next;
            let sender = sender.ok_or_else(|| fault("this source is attached to no agent"))?;
            let sink = self.objects[sender].next;
            let sink = sink.ok_or_else(|| fault("this source's agent is never connected"))?;
            (used[sender], used[sink]) = (true, true);
            let (sender, sink) = (&self.objects[sender], &self.objects[sink]);
            match source.flow(sender, sink, &mut self.warnings)? {
                Some(flow) => flows.push(flow),
                None => self.warnings.add(source.line, UNSTARTED),
            }
        }
        for (object, used) in self.objects.iter().zip(used) {
            if !used && !is_source(&object) {
                self.warnings.add(object.line, UNUSED);
            }
        }
        match flows.len() {
            0 => Err(Cause::Empty("flow that starts").into()),
            _ => Ok(flows),
        }
    }
}
