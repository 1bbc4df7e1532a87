//! Reads and writes files that the tests build.
#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

mod animation;
mod compression;
mod engines;
mod extras;
mod faults;
mod fixture;
mod foreign;
mod geometry;
mod indices;
mod keeping;
mod mending;
mod mutation;
mod packing;
mod pointers;
mod reading;
mod resources;
mod shrinking;
mod single_weights;
mod structure;
