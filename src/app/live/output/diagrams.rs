//! Chooses the insets on the audience's screen.

use egui::{Painter, Rect};

use crate::app::live::state::World;
use crate::spacetime::Spherical;
use crate::ui::{Diagram, EyeDiagram, Lettering, PathDiagram, PulseDiagram, WormholeDiagram};

pub(super) fn draw_diagrams(painter: &Painter, world: &World, languages: &[&str], picture: Rect) {
    let (state, settings) = (&world.state, &world.state.settings);
    let text = &|language: &str, key: &str| world.show.captions.text(language, key).to_owned();
    let lettering = Lettering { painter, languages, text };
    match settings.spherical() {
        _ if !settings.audience.diagram => {}
        _ if world.words.card.gauge.is_some() => eye_diagram(world).write(lettering, picture),
        Some(Spherical::NeutronStar(_)) => {
            let (pulses, flux_at) = (&state.pulses, &|phase| state.pulses.flux_at(phase));
            PulseDiagram { phase: pulses.phase, turns: pulses.turns, flux_at }.write(lettering, picture);
        }
        _ if !settings.lens.model.lens().bends_light => {}
        Some(Spherical::Wormhole(wormhole)) => {
            WormholeDiagram { wormhole, place: state.pose.station.radius }.write(lettering, picture);
        }
        None => {
            let (kerr, disc) = (state.pose.station.kerr(), state.disc_rims());
            Diagram { kerr, disc, path: &world.audience.path }.write(lettering, picture);
            if let Some(path) = world.light_path() {
                PathDiagram { kerr, disc, path: &path }.write(lettering, picture);
            }
        }
    }
}

fn eye_diagram(World { state, audience, .. }: &World) -> EyeDiagram {
    let station = state.pose.station;
    let (distance, radius) = match state.settings.spherical() {
        None => (station.radius, station.kerr().outer_horizon()),
        Some(Spherical::NeutronStar(star)) => (station.radius, star.radius),
        Some(Spherical::Wormhole(wormhole)) => (wormhole.radius_at(station.radius), wormhole.throat_radius),
    };
    EyeDiagram {
        eye_distance: state.eye_distance,
        widest: state.widest_eyes(),
        distance,
        radius,
        disc: state.disc_rims(),
        kilometres_per_m: state.settings.unit().kilometres_per_m(),
        shown_eye: audience.shown_eye(),
    }
}
