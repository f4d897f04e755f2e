//! What each release promised to programs, scripts and scene files.
//!
//! A release adds one module here, and its files never change afterwards. If one of these tests
//! fails, the product is at fault. They assert only what is promised, so keys, values and formats
//! may be added, and pictures and wording may change.

#![cfg(test)]

#[cfg_attr(windows, allow(unused_imports, reason = "some of its tests are for Unix alone"))]
mod v0_1_0;
mod v0_2_0;
