//! Whether a run may go on from the frames that are there, and which files beside them it may replace.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use super::edition::{CREDIT_SECONDS, Edition};
use super::frame_files::FrameFiles;
use super::ingredients::Ingredients;
use super::job::Job;
use super::old_film;
use super::outputs::Outputs;
use super::recipe::{OwnFiles, RECIPE_VERSION, Recipe, Stored};
use super::soundtrack::is_soundtrack;
use super::subtitles::are_subtitles;
use crate::app::Show;
use crate::files::{cannot_write, digest_of_file, first_unused, text};

/// The most changes that a message names.
const MOST_NAMED: usize = 4;

/// The recipe that a run follows. Nothing on disk changes until it is taken up.
pub(super) struct RecipeInUse {
    path: PathBuf,
    recipe: Recipe,
}

impl RecipeInUse {
    /// Fails if the frames that are kept belong to another film.
    pub fn new(job: &Job) -> Result<Self> {
        let in_use = Self::on_own_frames(job)?;
        // A number that outgrows its digits has the same name in a film with more of them.
        for other in job.files.with_other_digits() {
            let first_shared = 10_u32.saturating_pow(other.digits().max(job.files.digits()) as u32 - 1);
            if let (_, Stored::Version2(recipe)) = Stored::find(&other)
                && recipe.frames.min(in_use.recipe.frames) > first_shared
                && other.frame(0).exists()
            {
                let (shared, other) = (job.files.frame(first_shared), other.pattern());
                bail!(
                    "{} is also a frame of the film {}; choose another name",
                    shared.display(),
                    other.display()
                );
            }
        }
        Ok(in_use)
    }

    fn on_own_frames(job: &Job) -> Result<Self> {
        let (path, stored) = Stored::find(job.files);
        let (is_share, restart) = (job.film.share.is_some(), job.film.restart);
        let first_kept = job.kept.first().filter(|_| !restart).map(|&frame| job.files.frame(frame));
        let mut edition = Edition::current(job.film, Show::new(job.settings.clone())?.reading());
        let mend = if is_share {
            format!(
                "give every share the same options and files, or remove those frames and {}",
                path.display()
            )
        } else {
            "choose another name, or add --restart to replace them".into()
        };
        let frames = job.files.pattern();
        let own_files = match &stored {
            Stored::Version2(recipe) => recipe.own_files.clone(),
            Stored::Version1 => inherited_files(job)?,
            _ => OwnFiles::default(),
        };
        match (&stored, first_kept) {
            (Stored::Unusable(reason), _) if !restart => {
                bail!("{} {reason}. Any frames {} stay; {mend}", path.display(), frames.display())
            }
            (Stored::Nothing, Some(frame)) => bail!(
                "{} is there already with no recipe, so {} may be other pictures, or a film with other settings; {mend}",
                frame.display(),
                frames.display()
            ),
            (Stored::Version1, Some(_)) => edition = old_film::matching_edition(job)?,
            // Other shares may be about to write their first frames.
            (Stored::Version2(recipe), first_kept) if is_share || first_kept.is_some() => {
                let has_credits =
                    |&frame: &u32| f64::from(frame) < CREDIT_SECONDS * job.film.timeline.rate.per_second();
                if is_share || recipe.flat_disc || job.kept.first().is_some_and(has_credits) {
                    edition = edition_of(recipe);
                }
                let mut changed = ingredients(job, &edition)?.changed_since(&recipe.ingredients)?;
                let more = if changed.len() > MOST_NAMED { ", and more" } else { "" };
                changed.truncate(MOST_NAMED);
                ensure!(
                    changed.is_empty(),
                    "{} belong to a film with other settings or files (what has changed: {}{more}); {mend}",
                    frames.display(),
                    changed.join(", ")
                );
                let count = job.count_frames(&edition)?;
                if let Some(&other) = job.kept.range(recipe.frames..).next().filter(|&&frame| frame < count) {
                    bail!(
                        "{} is there already, and this film has not drawn it; move it away, or {mend}",
                        job.files.frame(other).display()
                    );
                }
                let recipe = Recipe {
                    frames: recipe.frames.max(count),
                    credits: edition.credits,
                    ..(**recipe).clone()
                };
                return Ok(Self { path, recipe });
            }
            _ => {}
        }
        let past_kept = job.kept.last().filter(|_| !restart).map_or(0, |last| last + 1);
        let recipe = Recipe {
            frames: job.count_frames(&edition)?.max(past_kept),
            version: RECIPE_VERSION,
            digits: job.files.digits(),
            flat_disc: edition.has_flat_disc,
            own_files,
            ingredients: ingredients(job, &edition)?,
            credits: edition.credits,
        };
        Ok(Self { path, recipe })
    }

    pub fn edition(&self) -> Edition {
        edition_of(&self.recipe)
    }

    /// Writes the recipe, and for `--restart` first removes every frame.
    pub fn take_up(&mut self, job: &Job) -> Result<()> {
        if job.film.restart {
            job.files.remove(job.kept.iter().copied())?;
        }
        // An earlier release can still finish its frames, which may also be those of a name with more or fewer digits.
        let [usual, second] = job.files.recipes();
        if matches!(Stored::read(&usual), Stored::Version1) {
            if job.files.has_any_numbered() {
                self.path = second;
            } else {
                self.path = usual;
                let _ = fs::remove_file(second);
            }
        }
        self.recipe.save(&self.path)
    }

    /// The same for one of several processes that fill the folder at once. It removes nothing. Of two with different
    /// recipes, one is refused, even if they start together.
    pub fn take_up_as_share(self, job: &Job) -> Result<Self> {
        let [_, second] = job.files.recipes();
        let follows_version_1 = matches!(Stored::read(&self.path), Stored::Version1);
        self.recipe.save_if_absent(if follows_version_1 { &second } else { &self.path })?;
        let in_use = Self::new(job)?;
        if matches!(Stored::read(&in_use.path), Stored::Version2(stored) if stored.frames < in_use.recipe.frames)
        {
            in_use.recipe.save(&in_use.path)?;
        }
        Ok(in_use)
    }

    /// Lets the film replace the file that is now at `path`, in a later run too.
    pub fn allow_replacing(&mut self, path: &Path) -> Result<()> {
        self.recipe.own_files.replaceable.extend(digest_if_there(path)?);
        Ok(())
    }

    /// Fails if `path` holds anything but the film's own file, or the `wanted` digest. `role` is what belongs there.
    pub fn check_replaceable(&self, role: &str, path: &Path, wanted: Option<&str>) -> Result<()> {
        ensure!(
            digest_if_there(path)?.is_none_or(|found| self.is_own(&found) || wanted == Some(&found)),
            "{} is there already, in the place of {role}, and may be finished or edited work; move it away or choose \
             another name, or add --restart to replace it and draw every frame again",
            path.display()
        );
        Ok(())
    }

    /// Call this before a file with the `wanted` digest is put at `path`.
    pub fn make_room(&mut self, role: &str, path: &Path, wanted: &str) -> Result<()> {
        self.check_replaceable(role, path, Some(wanted))?;
        if let Some(found) = digest_if_there(path)?.filter(|found| found != wanted) {
            self.set_aside_if_inherited(path, &found)?;
        }
        self.recipe.own_files.replaceable.insert(wanted.to_owned());
        self.recipe.save(&self.path)
    }

    /// A file that has been replaced is no longer the film's, if its owner puts it back.
    pub fn forget_what_is_gone(&mut self, outputs: &Outputs) -> Result<()> {
        let paths =
            [&outputs.sound, &outputs.subtitles].into_iter().chain(&outputs.video).chain(&outputs.credits);
        let there = paths.map(|path| digest_if_there(path)).collect::<Result<Vec<_>>>()?;
        self.recipe.own_files.replaceable.retain(|own| there.iter().flatten().any(|found| found == own));
        self.recipe.save(&self.path)
    }

    /// Removes the file at `path` if it is the film's own.
    pub fn remove_own(&self, path: &Path) -> Result<()> {
        match digest_if_there(path)? {
            Some(found) if self.recipe.own_files.replaceable.contains(&found) => {
                fs::remove_file(path).with_context(|| format!("cannot remove {}", path.display()))
            }
            found => found.map_or(Ok(()), |found| self.set_aside_if_inherited(path, &found)),
        }
    }

    fn is_own(&self, digest: &str) -> bool {
        let OwnFiles { replaceable, inherited } = &self.recipe.own_files;
        replaceable.contains(digest) || inherited.contains(digest)
    }

    fn set_aside_if_inherited(&self, path: &Path, digest: &str) -> Result<()> {
        let OwnFiles { replaceable, inherited } = &self.recipe.own_files;
        if inherited.contains(digest) && !replaceable.contains(digest) {
            let aside = first_unused(|number| path.with_added_extension(format!("old-{number}")));
            fs::rename(path, &aside).with_context(|| cannot_write(&aside))?;
            tracing::info!("{} is kept as {}, in case it was edited", path.display(), aside.display());
        }
        Ok(())
    }
}

/// The numbers of the frames that are there, for a film that is to have `count`. A number with more digits than the
/// names ask for is a frame only if the film reaches it. It may be a time of day, or another film's.
pub(super) fn kept_frames(files: &FrameFiles, count: u32) -> Result<BTreeSet<u32>> {
    let mut numbers = files.numbered()?;
    let first_wide = 10_u32.saturating_pow(files.digits() as u32);
    let reached = match Stored::find(files).1 {
        Stored::Version2(recipe) => recipe.frames,
        _ => (first_wide - 1..u32::MAX).find(|number| !numbers.contains(number)).unwrap_or(0),
    };
    numbers.retain(|&number| number < first_wide.max(reached).max(count));
    Ok(numbers)
}

fn edition_of(recipe: &Recipe) -> Edition {
    Edition { has_flat_disc: recipe.flat_disc, credits: recipe.credits.clone() }
}

fn ingredients(job: &Job, edition: &Edition) -> Result<Ingredients> {
    Ingredients::of(job.film, &edition.new_show(job.settings)?)
}

/// The files that an earlier release seems to have written. It kept no list of them.
fn inherited_files(job: &Job) -> Result<OwnFiles> {
    let (outputs, mut own) = (job.film.outputs(job.files), OwnFiles::default());
    if outputs.sound.is_file() && is_soundtrack(&outputs.sound) {
        // A video's sound is only a step on the way to it.
        let digests = if outputs.video.is_some() { &mut own.replaceable } else { &mut own.inherited };
        digests.insert(digest_of_file(&outputs.sound)?);
    }
    if outputs.subtitles.is_file() && are_subtitles(&text::read(&outputs.subtitles)?) {
        own.inherited.insert(digest_of_file(&outputs.subtitles)?);
    }
    own.inherited.extend(outputs.credits.as_deref().map(digest_if_there).transpose()?.flatten());
    Ok(own)
}

fn digest_if_there(path: &Path) -> Result<Option<String>> {
    ensure!(!path.exists() || path.is_file(), "{} is no ordinary file; move it away", path.display());
    path.exists().then(|| digest_of_file(path)).transpose()
}
