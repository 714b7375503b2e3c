//! Copies of the program's own files, which can tell whether they have been edited.

use super::digest::digest;

const MARK: &str = "# Until you edit this copy, the program uses its own newest one: ";

/// The `text` of the program's file `name`, with a last line that holds the name and the text's digest.
pub fn marked_copy(name: &str, text: &str) -> String {
    format!("{text}\n{MARK}{name} {}\n", digest(text.trim().as_bytes()))
}

/// The name of the program's file of which this decoded text is an untouched copy.
pub fn untouched_copy(copy: &str) -> Option<&str> {
    let (text, mark) = copy.rsplit_once(MARK)?;
    let (name, sum) = mark.trim().split_once(' ')?;
    (sum == digest(text.trim().as_bytes())).then_some(name)
}
