//! The list of controls, and short messages for the operator.

use egui::{Align2, Area, Context, Grid, Id, Order, RichText, ScrollArea, Vec2};

use super::action::{AXES, SHORTCUTS};
use super::theme::{self, ACCENT};

const MARGINS: Vec2 = Vec2::splat(48.0);
const MOUSE: [(&str, &str); 2] = [("Drag", "Look around"), ("Wheel", "Fly in and out")];
const CONTROLLERS: [(&str, &str); 7] = [
    ("Right stick", "Fly in and out; sideways, change speed"),
    ("Left stick", "Climb; sideways, part the eyes"),
    ("Grip or trigger + stick", "Snap turn"),
    ("A, X", "Recentre the view"),
    ("B, Y", "Back to a safe distance"),
    ("Stick click", "Start the tour, or skip a chapter"),
    ("No controllers", "Lean to fly"),
];

/// Shows every control.
pub fn help(context: &Context) {
    let fixed = |(keys, what): (&str, &'static str)| (keys.to_owned(), what);
    let axes = AXES.map(|(keys, _, what)| (keys.join(" / "), what));
    let flying: Vec<_> = MOUSE.map(fixed).into_iter().chain(axes).chain(CONTROLLERS.map(fixed)).collect();
    let shortcuts = SHORTCUTS.map(|(keys, _, what)| fixed((keys, what))).to_vec();
    let area =
        Area::new(Id::unique("help")).order(Order::Foreground).anchor(Align2::CENTER_CENTER, [0.0, 0.0]);
    let room = (context.content_rect().size() - MARGINS).max(MARGINS);
    area.show(context, |ui| {
        theme::card().show(ui, |ui| {
            let scroll = ScrollArea::both().max_width(room.x).max_height(room.y);
            scroll.min_scrolled_width(room.x).min_scrolled_height(room.y).show(ui, |ui| {
                ui.horizontal_top(|ui| {
                    for (title, rows) in [("Flying", &flying), ("Shortcuts", &shortcuts)] {
                        Grid::new(title).spacing([18.0, 4.0]).show(ui, |ui| {
                            ui.heading(title);
                            ui.end_row();
                            for (keys, what) in rows {
                                ui.label(RichText::new(keys).color(ACCENT));
                                ui.label(*what);
                                ui.end_row();
                            }
                        });
                        ui.add_space(12.0);
                    }
                });
            });
        });
    });
}

/// Shows a message at the top of the screen.
pub fn toast(context: &Context, message: &str) {
    let area = Area::new(Id::unique(("toast", message.len()))).order(Order::Tooltip).interactable(false);
    area.anchor(Align2::CENTER_TOP, [0.0, 12.0]).default_width(480.0).show(context, |ui| {
        theme::card().show(ui, |ui| ui.label(message));
    });
}
