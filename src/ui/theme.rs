//! The colours of everything that is written over the picture.

use egui::{Color32, Context, FontId, Frame, Stroke, TextStyle, Theme};

pub const INK: Color32 = Color32::from_rgb(244, 241, 234);
pub const FAINT: Color32 = Color32::from_rgb(160, 168, 184);
/// The colour of the disc's gas.
pub const ACCENT: Color32 = Color32::from_rgb(255, 184, 92);
pub const COOL: Color32 = Color32::from_rgb(110, 180, 255);
pub const ALARM: Color32 = Color32::from_rgb(255, 128, 112);
pub const RULE: Color32 = Color32::from_rgb(62, 68, 84);
/// Blending is in linear light, where the bright disc shows through all but a nearly opaque backing.
pub const BACKING: Color32 = Color32::from_rgba_premultiplied(7, 9, 15, 238);

pub fn apply(context: &Context) {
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
        visuals.override_text_color = Some(INK);
        visuals.slider_trailing_fill = true;
        visuals.selection.bg_fill = Color32::from_rgb(150, 96, 30);
        visuals.widgets.inactive.bg_fill = RULE;
        visuals.widgets.inactive.weak_bg_fill = Color32::from_rgb(38, 43, 56);
    });
}

/// The backing of the operator's panels.
pub fn card() -> Frame {
    let fill = Color32::from_rgba_premultiplied(12, 15, 23, 253);
    Frame::new().fill(fill).stroke(Stroke::new(1.0, RULE)).corner_radius(8).inner_margin(12)
}
