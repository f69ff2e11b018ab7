//! A router's actions as calls on the C++ host.

use std::pin::Pin;

use mpaodv_core::host::{Action, Target};
use mpaodv_core::router::Trace;

use super::routing::Step;
use super::routing::ffi::{Actions, Hop, RouteChange};

#[expect(clippy::boxed_local, reason = "cxx passes a Rust value by box")]
pub(super) fn run(step: Box<Step>, mut host: Pin<&mut Actions>) {
    let Step(step) = *step;
    if let Some(deadline) = step.deadline {
        host.as_mut().wake_at(deadline.as_nanos());
    }
    for action in step.actions {
        let host = host.as_mut();
        match action {
            Action::SendControl { to, ttl, bytes } => host.send_control(&hop(to), ttl, &bytes),
            Action::Forward { packet, to } => host.forward(packet.0, &hop(to)),
            Action::Deliver(packet) => host.deliver(packet.0),
            Action::Drop(packet, reason) => host.drop_packet(packet.0, reason.name(), true),
            Action::DropCopy(packet, reason) => host.drop_packet(packet.0, reason.name(), false),
            Action::Copy { packet, copy } => host.copy(packet.0, copy.0),
            Action::Trace(trace) => report(trace, host),
        }
    }
}

pub(super) fn hop(target: Target) -> Hop {
    let (address, interface) = match target {
        Target::Neighbour(neighbour) => (neighbour.address.into(), neighbour.interface),
        Target::Broadcast { interface } => (0, interface),
    };
    Hop { address, interface }
}

fn report(trace: Trace, host: Pin<&mut Actions>) {
    match trace {
        Trace::Malformed { from, error } => host.trace_malformed(from.into(), &error.to_string()),
        Trace::Discovery(search, stage) => {
            host.trace_discovery(search.destination.into(), search.purpose, stage.name());
        }
        Trace::RouteChanged(route) => {
            let change = RouteChange {
                source: route.source.map_or(0, Into::into),
                destination: route.destination.into(),
                next_hop: route.next_hop.address.into(),
                hops: route.hops,
                seq: route.seq.unwrap_or_default().0,
            };
            host.trace_route_change(&change, route.state.name());
        }
        Trace::SwitchOver { flow, from, to } => {
            let (source, destination) = (flow.source.into(), flow.destination.into());
            host.trace_switch_over(source, destination, from.address.into(), to.address.into());
        }
        Trace::LinkLost(neighbour) => host.trace_link_break(neighbour.address.into()),
        Trace::Count(name, amount) => host.trace_count(name, amount),
        _ => unreachable!("every trace has its source in ns-3"),
    }
}
