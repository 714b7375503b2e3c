//! The colours of everything that is written over the picture.

use std::sync::Arc;

use egui::{Color32, Context, FontId, Frame, Stroke, TextStyle, Theme};

use super::text::font_for_egui;

pub const TEXT: Color32 = Color32::from_rgb(244, 241, 234);
/// Less important text.
pub const FAINT: Color32 = Color32::from_rgb(160, 168, 184);
/// The colour of the disc's gas.
pub const ACCENT: Color32 = Color32::from_rgb(255, 184, 92);
/// The clocks and the ergosphere.
pub const BLUE: Color32 = Color32::from_rgb(110, 180, 255);
/// Labels. Neither gas nor sky has this colour.
pub const POINTER: Color32 = Color32::from_rgb(130, 240, 225);
/// Faults and late frames.
pub const ALARM: Color32 = Color32::from_rgb(255, 128, 112);
/// Borders, scales and the tracks of sliders.
pub const RULE: Color32 = Color32::from_rgb(62, 68, 84);
pub const BUTTON: Color32 = Color32::from_rgb(38, 43, 56);
/// The filled part of a slider or a button. The test of the panel in tests/live/desktop.rs finds sliders by it.
pub const SELECTED: Color32 = Color32::from_rgb(150, 96, 30);
/// Nearly opaque, because blending is in linear light, where the bright disc would otherwise show through.
pub const CARD_BACKGROUND: Color32 = Color32::from_rgba_premultiplied(7, 9, 15, 238);

/// Sets the fonts, spacing and colours of egui's widgets.
pub fn apply(context: &Context) {
    context.add_font_provider(Arc::new(font_for_egui));
    context.set_theme(Theme::Dark);
    context.options_mut(|options| options.zoom_with_keyboard = false);
    context.global_style_mut(|style| {
        for (kind, size) in [(TextStyle::Body, 14.0), (TextStyle::Button, 14.0), (TextStyle::Small, 12.0)] {
            style.text_styles.insert(kind, FontId::proportional(size));
        }
        style.interaction.selectable_labels = false;
        style.spacing.slider_width = 150.0;
        style.spacing.item_spacing = egui::vec2(8.0, 4.0);
        let visuals = &mut style.visuals;
        visuals.override_text_color = Some(TEXT);
        visuals.slider_trailing_fill = true;
        visuals.selection.bg_fill = SELECTED;
        visuals.widgets.inactive.bg_fill = RULE;
        visuals.widgets.inactive.weak_bg_fill = BUTTON;
    });
}

/// The background and border of the operator's panels.
pub fn card() -> Frame {
    let fill = Color32::from_rgba_premultiplied(12, 15, 23, 253);
    Frame::new().fill(fill).stroke(Stroke::new(1.0, RULE)).corner_radius(8).inner_margin(12)
}
