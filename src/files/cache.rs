//! Where things are kept that can be worked out again.

use std::path::PathBuf;

/// `KERRSCOPE_CACHE`, or our folder in the user's cache.
pub fn cache_folder() -> Option<PathBuf> {
    let chosen = std::env::var_os("KERRSCOPE_CACHE").filter(|path| !path.is_empty());
    chosen.map(PathBuf::from).or_else(|| Some(dirs::cache_dir()?.join("kerrscope")))
}
