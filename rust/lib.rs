//! Multipath AODV routing for ns-3.
