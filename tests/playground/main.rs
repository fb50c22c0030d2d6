//! Tests the playground's server over HTTP. `tests/browser` tests its page.

#[path = "../support/binary.rs"]
mod binary;
mod client;
mod jobs;
#[path = "../support/playground.rs"]
mod playground;
mod refusals;
