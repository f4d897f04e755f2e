//! Running another crate's decoder, which may panic on a damaged file.

// Clippy overlooks the `const` where the system keeps thread-local values, as with MinGW.
#![cfg_attr(windows, allow(clippy::missing_const_for_thread_local))]

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

thread_local! {
    static IS_CAUGHT: Cell<bool> = const { Cell::new(false) };
}

/// Whether a panic on this thread will become an error, so that a panic hook should do nothing.
pub(crate) fn panic_is_caught() -> bool {
    IS_CAUGHT.get()
}

/// Returns `None` if the work panics, and prints nothing.
pub(crate) fn catch<T>(work: impl FnOnce() -> T) -> Option<T> {
    silence_caught_panics();
    let before = IS_CAUGHT.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    IS_CAUGHT.set(before);
    result.ok()
}

fn silence_caught_panics() {
    static SILENCE: Once = Once::new();
    SILENCE.call_once(|| {
        let earlier = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !panic_is_caught() {
                earlier(panic);
            }
        }));
    });
}
