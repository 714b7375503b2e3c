//! The panel's widget for any setting, made from its declaration.

use std::ops::RangeInclusive;

use egui::{ComboBox, Grid, Slider, SliderClamping, Ui};
use serde_json::json;

use crate::settings::{Key, Kind, Settings};

/// Whether [`setting_widgets`] can show `key`.
pub(super) fn has_widget(key: &Key) -> bool {
    matches!(key.kind, Kind::Switch | Kind::Number | Kind::Count | Kind::Triple | Kind::Choice(_))
}

/// A row for each of `keys`, and then the switches among them side by side.
pub(super) fn setting_widgets<'a>(
    ui: &mut Ui,
    settings: &mut Settings,
    keys: impl IntoIterator<Item = &'a Key>,
) {
    let (switches, rows): (Vec<_>, Vec<_>) =
        keys.into_iter().partition(|key| matches!(key.kind, Kind::Switch));
    if let Some(first) = rows.first() {
        grid(ui, first.name, |ui| rows.iter().for_each(|key| row(ui, settings, key)));
    }
    if !switches.is_empty() {
        ui.horizontal_wrapped(|ui| switches.iter().for_each(|key| checkbox(ui, settings, key)));
    }
}

pub(super) fn grid(ui: &mut Ui, name: &str, rows: impl FnOnce(&mut Ui)) {
    Grid::new(name).min_col_width(96.0).spacing([8.0, 3.0]).show(ui, rows);
}

// The widgets offer only values that their keys accept, so `Key::set` cannot fail here.
pub(super) fn checkbox(ui: &mut Ui, settings: &mut Settings, key: &Key) {
    let mut is_on = key.value(settings) == true;
    if ui.checkbox(&mut is_on, &key.label).on_hover_text(key.help_text()).changed() {
        let _ = key.set(settings, &json!(is_on));
    }
}

fn row(ui: &mut Ui, settings: &mut Settings, key: &Key) {
    let value = key.value(settings);
    let new = match &key.kind {
        Kind::Choice(choices) => {
            let options = Vec::from_iter(choices.iter().filter_map(|it| Some((it.word.as_str(), it.label?))));
            // A look that has been adjusted since is no longer that look, and choosing it again restores it.
            let is_adjusted = key.name == "scene.look" && !settings.is_whole_look();
            let shown = value.as_str().filter(|_| !is_adjusted).unwrap_or_default();
            ui.label(&key.label).on_hover_text(key.help_text());
            choice(ui, key.name, shown, &options).map(|word| json!(word))
        }
        Kind::Triple => {
            for (label, part) in key.part_labels.into_iter().zip(key.numbers_in(settings)) {
                *part = slider(ui, key, key.range.clone(), label, *part).unwrap_or(*part);
            }
            None
        }
        _ => slider(ui, key, key.range_in(settings), &key.label, value.as_f64().unwrap_or_default())
            .map(|number| json!(number)),
    };
    if let Some(new) = new {
        let _ = key.set(settings, &new);
    }
}

/// Gives the new value, if the operator has moved it.
fn slider(ui: &mut Ui, key: &Key, range: RangeInclusive<f64>, label: &str, mut value: f64) -> Option<f64> {
    ui.label(label).on_hover_text(key.help_text());
    let slider = Slider::new(&mut value, range).clamping(SliderClamping::Edits);
    let slider =
        slider.logarithmic(key.is_logarithmic).smallest_positive(0.01).max_decimals(3).suffix(key.unit);
    let slider = if matches!(key.kind, Kind::Count) { slider.integer() } else { slider };
    // The widget rounds what it shows, which must not count as the operator's change.
    let is_changed = ui.add(slider.update_while_editing(false)).changed();
    ui.end_row();
    is_changed.then_some(value)
}

/// Ends a row with a list of `options` and their labels. Gives the one that the operator has chosen, if it is not `shown`.
pub(super) fn choice<T: Copy + PartialEq>(
    ui: &mut Ui,
    name: &str,
    shown: T,
    options: &[(T, &str)],
) -> Option<T> {
    let label = options.iter().find(|(option, _)| *option == shown).map_or("Other", |(_, label)| label);
    let mut chosen = shown;
    ComboBox::from_id_salt(name).width(220.0).height(400.0).selected_text(label).show_ui(ui, |ui| {
        for &(option, label) in options {
            ui.selectable_value(&mut chosen, option, label);
        }
    });
    ui.end_row();
    (chosen != shown).then_some(chosen)
}
