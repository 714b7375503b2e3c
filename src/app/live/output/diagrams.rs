//! Chooses the insets on the audience's screen.

use egui::{Painter, Rect};

use crate::app::live::state::World;
use crate::spacetime::Spherical;
use crate::ui::{Diagram, PathDiagram, PulseDiagram, WormholeDiagram, Writer};

const HOLE_LABELS: [&str; 5] =
    ["diagram.above", "diagram.side", "diagram.visitor", "diagram.horizon", "diagram.ergosphere"];

pub(super) fn draw_diagrams(painter: &Painter, world: &World, language: &str, picture: Rect) {
    let (state, writer) = (&world.state, Writer::new(painter, language));
    let (settings, text) = (&state.settings, |key| world.show.captions.text(language, key));
    match settings.spherical() {
        _ if !settings.audience.diagram => {}
        Some(Spherical::NeutronStar(_)) => {
            let (pulses, labels) = (&state.pulses, ["diagram.light_curve", "diagram.one_turn"].map(text));
            let flux_at = &|phase| pulses.flux_at(phase);
            PulseDiagram { phase: pulses.phase, turns: pulses.turns, flux_at, labels }
                .write(&writer, picture);
        }
        _ if !settings.lens.model.lens().bends_light => {}
        Some(Spherical::Wormhole(wormhole)) => {
            let labels = ["diagram.home", "diagram.far_side", "diagram.visitor"].map(text);
            WormholeDiagram { wormhole, place: state.pose.station.radius, labels }.write(&writer, picture);
        }
        None => {
            let (kerr, disc) = (state.pose.station.kerr(), state.disc_rims());
            Diagram { kerr, disc, path: &world.audience.path, labels: HOLE_LABELS.map(text) }
                .write(&writer, picture);
            if let Some(path) = world.light_path() {
                let labels = ["path.title", PathDiagram::source_key(&path)].map(text);
                PathDiagram { kerr, disc, path: &path, labels }.write(&writer, picture);
            }
        }
    }
}
