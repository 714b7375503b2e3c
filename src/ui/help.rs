//! The list of controls, and short messages for the operator.

use egui::{Align2, Area, Context, Grid, Id, Order, RichText, ScrollArea, Vec2};

use super::action::ACTIONS;
use super::keyboard::AXES;
use super::theme::{self, ACCENT};

/// The space that the list leaves free in the window, both sides together.
const MARGINS: Vec2 = Vec2::splat(48.0);
const MOUSE: [(&str, &str); 3] =
    [("Drag", "Look around"), ("Click", "Throw a beacon"), ("Wheel", "Fly in and out")];
const CONTROLLERS: [(&str, &str); 8] = [
    ("Right stick", "Fly in and out; sideways, change speed"),
    ("Left stick", "Climb; sideways, part the eyes"),
    ("Trigger", "Let go to throw a beacon"),
    ("Grip or trigger + stick", "Snap turn"),
    ("A, X", "Recentre the view"),
    ("B, Y", "Back to a safe distance"),
    ("Stick click", "Start the tour, or skip a chapter"),
    ("No controllers", "Lean to fly; hold a gaze to throw"),
];

/// Shows every control.
pub fn help(context: &Context) {
    let row = |(keys, what): (&str, &'static str)| (keys.to_owned(), what);
    let axes = AXES.map(|(keys, _, what)| (keys.join(" / "), what));
    let flying: Vec<_> = MOUSE.map(row).into_iter().chain(axes).chain(CONTROLLERS.map(row)).collect();
    let shortcuts = Vec::from_iter(ACTIONS.iter().filter_map(|known| Some(row((known.keys?, known.help)))));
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
