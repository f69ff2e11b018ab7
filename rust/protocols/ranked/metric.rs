//! What a protocol that ranks routes must say.

use std::cmp::Ordering;
use std::fmt::Debug;

use mpaodv_core::router::Context;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// A way to score paths. It may be anything, even grow better with length or change at random:
/// no route is loop-free because of it.
pub trait Metric: Debug {
    /// What a message gathers on its way. It travels as a fixed-size record.
    type Value: Copy + Debug + Serialize + DeserializeOwned;

    /// The value of a path that ends at this node and has no relay yet.
    fn start(&self, cx: &Context) -> Self::Value;

    /// The value once this node has joined the path as a relay.
    fn extend(&self, value: Self::Value, cx: &Context) -> Self::Value;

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
