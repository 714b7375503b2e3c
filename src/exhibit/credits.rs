//! The line that names the sources of what is seen and heard.

use super::Captions;
use crate::settings::{Settings, Source};
use crate::sky::Catalog;

/// As `assets/README.md` and `catalogs/README.md` require.
const MAP_SOURCE: &str = "ESA/Gaia/DPAC, A. Moitinho (adapted), CC BY-SA 3.0 IGO";
const STAR_SOURCE: &str = "ESA Hipparcos, XHIP";

/// The credits for those built-in data that `settings` use, and the operator's own. None if there is nothing to say.
pub fn credits(
    captions: &Captions,
    language: &str,
    settings: &Settings,
    has_builtin_voice: bool,
) -> Option<String> {
    let credit = |key, source| captions.text(language, key).replace("{source}", source);
    let parts = [
        (settings.sky.map == Source::Builtin).then(|| credit("credit.map", MAP_SOURCE)),
        (settings.stars.catalog == Source::Builtin && Catalog::HAS_BUILTIN)
            .then(|| credit("credit.stars", STAR_SOURCE)),
        has_builtin_voice.then(|| credit("credit.voice", "")),
        Some(settings.credits.text.clone()).filter(|text| !text.is_empty()),
    ];
    let parts = Vec::from_iter(parts.into_iter().flatten());
    (settings.credits.enabled && !parts.is_empty()).then(|| parts.join("\n"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_is_used_is_credited() {
        let captions = Captions::load(&Settings::default()).unwrap();
        let line = |sets: &[&str], has_voice| {
            let sets = Vec::from_iter(sets.iter().map(ToString::to_string));
            credits(&captions, "en", &Settings::load(None, &sets).unwrap(), has_voice)
        };
        let all = line(&[], true).unwrap();
        assert!(
            ["ESA/Gaia/DPAC", "CC BY-SA 3.0 IGO", "Hipparcos", "synthetic"]
                .iter()
                .all(|part| all.contains(part))
        );
        assert_eq!(line(&["sky.map=none", "stars.catalog=none"], false), None);
        assert_eq!(
            line(&["sky.map=none", "stars.catalog=none", "credits.text=Ours"], false).unwrap(),
            "Ours"
        );
        assert_eq!(line(&["credits.enabled=false"], true), None);
    }
}
