//! What a protocol that ranks routes must say.

use std::cmp::Ordering;
use std::fmt::Debug;

use mpaodv_core::router::Context;
use mpaodv_core::types::Neighbour;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// A way to score paths. It may be anything, even grow better with length or change at random:
/// no route is loop-free because of it.
pub trait Metric: Debug {
    /// What a message gathers on its way. It travels as a fixed-size record.
    type Value: Copy + Debug + Serialize + DeserializeOwned;

    /// The value of a path that ends at this node and has no relay yet.
    fn start(&self, cx: &Context) -> Self::Value;

    /// The value once the path has crossed the link from a neighbour to this node. Every node but
    /// the first calls this as the neighbour's message arrives, so the
    /// [signal](mpaodv_core::router::Readings::signal) is that of the link. By default a link
    /// changes nothing.
    fn add_link(&self, value: Self::Value, _from: Neighbour, _cx: &Context) -> Self::Value {
        value
    }

    /// The value once this node has joined the path as a relay. By default a relay changes nothing.
    fn extend(&self, value: Self::Value, _cx: &Context) -> Self::Value {
        value
    }

    /// `Greater` if `a` is the better path.
    fn compare(&self, a: Scored<Self::Value>, b: Scored<Self::Value>) -> Ordering;
}

/// A whole path, as its source sees it.
#[derive(Clone, Copy, Debug)]
pub struct Scored<V> {
    /// What the metric has gathered along it.
    pub value: V,
    /// Its length.
    pub hops: u8,
}
