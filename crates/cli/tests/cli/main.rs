//! The binary, run as a user would.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

mod bake;
mod batch;
mod clips;
mod compression;
mod docs;
mod files;
mod images;
mod init;
mod library;
mod models;
mod reading;
mod reference;
mod support;
mod watch;
