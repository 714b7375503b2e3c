//! Turns a panic in a reader, or in a decoder that it calls, into an error.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};

use anyhow::{Result, anyhow};

thread_local! {
    static IS_CAUGHT: Cell<bool> = const { Cell::new(false) };
}

/// Runs `read`, which must share no state that a panic could leave half changed. The caller adds the file's name.
pub fn catch_panic<T>(read: impl FnOnce() -> Result<T>) -> Result<T> {
    let was_caught = IS_CAUGHT.replace(true);
    let outcome = catch_unwind(AssertUnwindSafe(read));
    IS_CAUGHT.set(was_caught);
    outcome.unwrap_or_else(|panic| {
        let text =
            panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref().copied());
        let reason = text.and_then(|text| text.lines().next()).unwrap_or("no reason is given");
        Err(anyhow!("{READER_GAVE_UP} ({reason}); it may be damaged, so fetch or export it again"))
    })
}

/// How the error for a caught panic begins.
pub const READER_GAVE_UP: &str = "its reader gave up";

/// Whether a panic on this thread will become an error, so that a panic hook need not report it.
pub fn is_panic_caught() -> bool {
    IS_CAUGHT.get()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_an_error_with_its_first_line() {
        let error = catch_panic::<()>(|| {
            assert!(catch_panic(|| Ok(is_panic_caught())).unwrap() && is_panic_caught());
            panic!("index {} is out of range\nand more", 7)
        });
        assert!(error.unwrap_err().to_string().contains("(index 7 is out of range); it may be damaged"));
        assert!(!is_panic_caught());
    }
}
