//! The panel's section for the guide's tablet, OSC and the gamepad.

use egui::{Color32, Mesh, Rect, RichText, Sense, Ui, Vec2, vec2};
use qrcode::{Color, QrCode};

use super::setting_widget::checkbox;
use super::theme::FAINT;
use crate::settings::{Key, Settings};

/// The side of one square of the code, in points, and the white rim that a scanner needs, in squares.
const SQUARE: f32 = 5.0;
const RIM: usize = 4;
const THIS_MACHINE: &str = "127.0.0.1";
const EVERY_ADDRESS: &str = "0.0.0.0";

/// `link` is the page's address with its token, while it is being served.
pub(super) fn remote_section(ui: &mut Ui, settings: &mut Settings, link: Option<&str>) {
    let (host, port) = settings.remote.address.rsplit_once(':').unwrap_or_default();
    let (mut is_open, port) = (![THIS_MACHINE, "localhost", "[::1]"].contains(&host), port.to_owned());
    ui.horizontal_wrapped(|ui| {
        checkbox(ui, settings, Key::named("remote.enabled"));
        if ui.checkbox(&mut is_open, "Open to the network").changed() {
            settings.remote.address =
                format!("{}:{port}", if is_open { EVERY_ADDRESS } else { THIS_MACHINE });
        }
        checkbox(ui, settings, Key::named("remote.osc"));
        checkbox(ui, settings, Key::named("remote.gamepad"));
    });
    let remote = &settings.remote;
    let note = match link {
        Some(link) => {
            qr_code(ui, link);
            let reach = if is_open {
                "Whoever sees this code can steer the show."
            } else {
                "A tablet needs \"Open to the network\"."
            };
            format!("{link}\n{reach}")
        }
        None if remote.enabled => format!("Not listening at {} yet. The log says why.", remote.address),
        None => return,
    };
    ui.label(RichText::new(note).small().color(FAINT));
}

fn qr_code(ui: &mut Ui, link: &str) {
    // Choosing a code's best mask takes milliseconds, so the last one is kept.
    let encode = || QrCode::new(link).ok().map(|code| (code.width(), code.into_colors()));
    let code = ui.data_mut(|data| data.get_temp_mut_or_insert_with(egui::Id::unique(link), encode).clone());
    let Some((width, colours)) = code else { return };
    let (area, _) = ui.allocate_exact_size(Vec2::splat((width + 2 * RIM) as f32 * SQUARE), Sense::hover());
    let mut mesh = Mesh::default();
    mesh.add_colored_rect(area, Color32::WHITE);
    for (index, _) in colours.iter().enumerate().filter(|(_, colour)| **colour == Color::Dark) {
        let corner = area.min + SQUARE * vec2((index % width + RIM) as f32, (index / width + RIM) as f32);
        mesh.add_colored_rect(Rect::from_min_size(corner, Vec2::splat(SQUARE)), Color32::BLACK);
    }
    ui.painter().add(mesh);
}
