//! Every setting, declared once. Its doc comment is the help that operators read.
//!
//! The commented file, the checks, the JSON Schema, the panel, the tablet's page, OSC, a film's recipe and
//! `docs/manual/reference.md` all follow from here. `declare.rs` explains what may follow a default.

use super::choices::*;
use super::declare::{Declaration, FieldOf, Table, settings};
use super::field::Field;
use super::hours::{ClosedDates, DayHours};
use super::mass::Mass;
use super::objects::Object;
use super::secret::Secret;
use crate::files::Source;
use crate::lens::LensModel;

settings! {
    /// Ready-made scenes.
    scene: Scene {
        /// Chooses the world, the tables `hole`, `flow`, `jet` and `hot_spots`, whether there is a disc, and a star's
        /// table. A look of another world brings its own `camera.radius` and `camera.motion`. Any of those keys that
        /// you write counts in its place.
        look: SceneLook = SceneLook::Golden;
        /// Solid things near the hole.
        preset: ScenePreset = ScenePreset::None, label("Scene"), of_hole();
    }
    /// The world.
    spacetime: Spacetime {
        /// What bends the light. Gas, objects, beacons, the telescope and most teaching views are for "kerr" alone.
        kind: WorldKind = WorldKind::Kerr, label("World");
    }

    /// The black hole.
    hole: Hole, of_hole() {
        /// How fast it turns: 0 is still, and 1 would be as fast as nature allows.
        spin: f64 = 0.8, within(0.0, 0.999), never_sudden();
        /// "sgr-a", "m87" or a number of suns. It sets real units, and which hole the telescope shows.
        mass: Mass = Mass::SagittariusA, within(0.001, 1e12);
    }

    /// The wormhole of James, von Tunzelmann, Franklin and Thorne, while `spacetime.kind` is "wormhole".
    wormhole: Wormhole, of_wormhole() {
        /// Its radius where it is narrowest.
        throat_radius: f64 = 5.0, within(0.1, 100.0), unit(" M"), logarithmic();
        /// The length of that narrowest part. A longer one shows more copies of the far sky.
        length: f64 = 2.0, within(0.0, 200.0), unit(" M"), logarithmic();
        /// How gently it widens at each end. More bends more of the sky round its mouth.
        lensing_width: f64 = 2.0, within(0.01, 100.0), unit(" M"), logarithmic();
        /// The throat's radius in real units, for the gauge and the clocks.
        throat_km: f64 = 1.0, within(0.001, 1e12), label("Real radius"), unit(" km"), logarithmic();
    }
    /// The sky at the wormhole's other end. The built-in one is imagined.
    far_sky: FarSky, of_wormhole() {
        /// "builtin", "none", or the path of a 360-degree picture.
        map: Source = Source::Builtin, input("the far sky's map");
        /// The coordinates of your own map.
        frame: SkyFrame = SkyFrame::Equatorial, operator_only();
        /// "builtin", "none", or the path of a catalogue. `stars.ra_unit` and `stars.limit` hold for it too.
        catalog: Source = Source::Builtin, input("the far sky's catalogue");
        /// Turns its map and stars, as `sky.orientation_deg` turns ours.
        orientation_deg: [f64; 3] = [0.0; 3], angle(), part_labels(["About z", "About y", "About x"]);
        /// Multiplies the map's light. `stars.brightness` does so for the stars of both skies.
        brightness: f64 = 1.0, gain();
    }
    /// The star, while `spacetime.kind` is "neutron-star". Its X-rays are shown in false colour.
    neutron_star: NeutronStar, of_star() {
        /// In suns. It sets the unit M.
        mass: f64 = 1.34, within(0.1, 5.0), unit(" suns");
        /// Below 3.52 M, which is 5.2 km for each sun, all of the surface shows at once.
        radius_km: f64 = 12.71, within(1.0, 50.0), label("Radius"), unit(" km");
        /// Its true turns in a second, which set the Doppler shift.
        frequency_hz: f64 = 205.0, within(0.0, 2000.0), label("True spin"), unit(" Hz");
        /// How long a turn takes in the show. Close to the surface it takes longer, for comfort.
        seconds_per_turn: f64 = 8.0, within(2.0, 600.0), label("One turn"), unit(" s"), logarithmic(), unsettling();
        /// How far it has turned at the start, in turns. At 0 the first spot faces azimuth 0.
        phase: f64 = 0.0, within(-10.0, 10.0), unsettling();
        /// One hot spot, or two opposite ones.
        spots: u32 = 2, within(1.0, 2.0), label("Spots");
        /// Their temperature kT.
        spot_kev: f64 = 0.11, within(0.01, 10.0), label("Spots' heat"), unit(" keV"), logarithmic();
        /// Their radius, as an angle at the star's centre.
        spot_radius_deg: f64 = 16.0, within(0.1, 90.0), label("Spots' radius");
        /// From the north pole to the first one.
        spot_colatitude_deg: f64 = 62.0, within(0.0, 180.0), label("Spot from pole");
        /// The kT of the rest of the surface. It is only drawn: light curves leave it out.
        surface_kev: f64 = 0.035, within(0.0, 10.0), label("Crust's heat"), unit(" keV"), logarithmic();
        /// Lines of latitude and longitude, every 30 degrees.
        ruled: bool = true;
    }
    /// How light is bent.
    lens: Lens {
        /// "kerr" is the full answer. "schwarzschild" reads tables for a still hole, and "weak-field" holds only far
        /// away; both ignore spin. "direct" traces every pixel, and is for stills. "none" turns gravity off,
        /// and is the only choice that changes a wormhole or a neutron star.
        model: LensModel = LensModel::Kerr, label("Lens");
        /// The share of the picture that the weak-field lens shows, for comparison.
        wipe: f64 = 0.0, share(), of_hole();
        /// The weak-field lens fades out for light that passes further away.
        blend_distance: f64 = 300.0, within(10.0, 10_000.0), unit(" M"), logarithmic(), of_hole();
    }

    /// Where the visitor starts.
    camera: Camera {
        /// The distance from the centre, of 0.2 or more. Only "fall" can be inside a horizon. In a wormhole it counts
        /// from the throat's middle, and is below 0 on the far side.
        radius: f64 = 33.0, within(-1000.0, 1000.0), label("Distance"), unit(" M"), logarithmic(), never_sudden();
        /// Degrees from the north pole. At 90 the disc is edge on.
        inclination_deg: f64 = 82.0, within(0.0, 180.0), label("From the pole"), never_sudden();
        /// Degrees round the hole.
        azimuth_deg: f64 = 0.0, angle(), never_sudden();
        /// How the visitor moves. All but "hover" and "orbit" need a black hole.
        motion: Motion = Motion::Orbit, never_sudden();
        /// The view's width on a screen or in a picture.
        fov_deg: f64 = 85.0, within(0.1, 170.0), label("Field of view");
        /// Turns the view left. In orbit, aberration carries the hole aside: live views and tours follow it, and
        /// stills do not.
        yaw_deg: f64 = 0.0, angle(), unsettling();
        /// Turns the view up.
        pitch_deg: f64 = 0.0, angle(), unsettling();
        /// Rolls the view.
        roll_deg: f64 = 0.0, angle(), unsettling();
    }

    /// Flying, and comfort.
    flight: Flight, never_sudden() {
        /// The visitor's time, in M, that passes each second. Below the default, it limits tours too.
        time_scale: f64 = 6.0, within(0.0, 1000.0), label("Pace of time"), unit(" M/s"), logarithmic();
        /// Speed round the hole at the start. 1 is a circular orbit's; below 0 is backwards.
        orbit_speed: f64 = 1.0, within(-3.0, 3.0), label("Orbital speed"), unit(" ×");
        /// How briskly the controls fly. Below 1, tours fly slower too.
        speed: f64 = 1.0, within(0.1, 5.0);
        /// The tilt of the "inclined" orbit.
        tilt_deg: f64 = 35.0, within(0.0, 90.0), of_hole();
        /// How stretched the "eccentric" orbit is.
        eccentricity: f64 = 0.5, within(0.0, 0.9), of_hole();
        /// Flying by leaning. "auto" is on while no controller is in use.
        lean: Switch = Switch::Auto, not_in_film();
        /// Each snap turn. 0 allows none.
        snap_turn_deg: f64 = 30.0, within(0.0, 90.0), not_in_film();
        /// Darkens the view's edge while moving, against motion sickness.
        vignette: bool = true;
        /// Where "back to safety" goes.
        safe_radius: f64 = 33.0, within(10.0, 1000.0), unit(" M"), logarithmic();
    }

    /// The two eyes.
    stereo: Stereo, never_sudden() {
        /// The distance between them. The larger, the more the hole is a model. Sliders and sticks stop where more
        /// would look the same.
        eye_distance: f64 = 0.4, within(0.0, 100.0), unit(" M"), logarithmic(), unsettling();
        /// Their views never differ by more than this.
        comfort_deg: f64 = 3.0, within(0.1, 10.0);
        /// Changing their distance by a tilt of the head. "auto" is on while no controller is in use, unless
        /// `flight.lean` is off.
        tilt: Switch = Switch::Auto, label("Head's tilt"), not_in_film();
    }

    /// The Milky Way behind the hole.
    sky: Sky {
        /// "builtin", "none", or the path of a 360-degree picture.
        map: Source = Source::Builtin, input("the sky map");
        /// The coordinates of your own map.
        frame: SkyFrame = SkyFrame::Equatorial, operator_only();
        /// Turns map and stars about z (the spin axis), then y, then x. At `[0, 0, 0]` the spin axis points to
        /// celestial north.
        orientation_deg: [f64; 3] = [-66.0, 45.0, 22.0], angle(), part_labels(["About z", "About y", "About x"]);
        /// Multiplies the map's light.
        brightness: f64 = 1.0, gain();
        /// How the map is filtered. "auto" is quality in pictures and films, and fast when live.
        filter: SkyFilter = SkyFilter::Auto;
    }

    /// Single stars.
    stars: Stars {
        /// "builtin", "none", or the path of a catalogue.
        catalog: Source = Source::Builtin, input("the star catalogue");
        /// The unit of right ascension in your own catalogue.
        ra_unit: RaUnit = RaUnit::Auto, operator_only();
        /// Multiplies their light.
        brightness: f64 = 1.0, gain();
        /// Shows only this many of the brightest. 0 shows all.
        limit: u32 = 0, within(0.0, 1e9), operator_only();
    }

    /// The disc of glowing gas.
    disc: Disc, of_hole() {
        /// Shows it.
        enabled: bool = true;
        /// Its inner edge, which never lies inside the innermost stable orbit.
        inner: f64 = 0.0, within(0.0, 500.0), unit(" M"), logarithmic();
        /// Its outer edge.
        outer: f64 = 20.0, within(2.0, 1000.0), unit(" M"), logarithmic();
        /// Its hottest part, in kelvin.
        temperature: f64 = 4200.0, within(1000.0, 100_000.0), unit(" K"), logarithmic();
        /// 1 is true to life, with the approaching side brighter and bluer. 0 makes both sides alike.
        beaming: f64 = 1.0, share();
        /// Multiplies its light.
        brightness: f64 = 1.0, gain();
        /// From smooth gas to streaks and clumps.
        structure: f64 = 1.0, share();
        /// Its height as a share of its radius. 0, a flat sheet, is quickest to draw.
        thickness: f64 = 0.04, within(0.0, 0.15), label("Disc height");
    }

    /// The hot flow: thick, faint gas, as round Sgr A* and M87*. Its radio light is shown in false colour.
    flow: Flow, of_hole() {
        /// Shows it.
        enabled: bool = false, label("Hot flow");
        /// The radius at which its density has fallen to 61%.
        scale: f64 = 4.0, within(1.0, 100.0), unit(" M"), logarithmic();
        /// From a ball to a sheet.
        flatness: f64 = 7.0, within(0.0, 100.0);
        /// 1 turns about as fast as an orbit; below 0 is against the hole.
        rotation: f64 = 1.0, within(-2.0, 2.0);
        /// Its light goes as frequency to minus this power. More makes the approaching side stand out.
        spectral_index: f64 = 0.5, within(-3.0, 5.0);
        /// How much of its own light it swallows.
        absorption: f64 = 0.02, within(0.0, 100.0), logarithmic();
        /// From the published smooth model to eddies and streamers.
        structure: f64 = 1.0, share();
        /// Multiplies its light.
        brightness: f64 = 1.0, gain();
    }

    /// A jet from each pole, in the same false colour.
    jet: Jet, of_hole() {
        /// Shows them.
        enabled: bool = false;
        /// As a share of light's. The faster, the more the nearer jet stands out.
        speed: f64 = 0.5, within(0.0, 0.99), unit(" c");
        /// How far they can be seen.
        length: f64 = 80.0, within(10.0, 500.0), unit(" M");
        /// From smooth jets to bright, travelling knots.
        knots: f64 = 1.0, share();
        /// Multiplies their light.
        brightness: f64 = 1.0, gain();
    }

    /// Flares that circle the hole. They need the flow or a disc with height, and fade with its structure.
    hot_spots: HotSpots, of_hole() {
        /// How many there are.
        count: u32 = 2, within(0.0, 4.0), label("Hot spots");
        /// The nearest one's orbit, which never lies inside the innermost stable orbit.
        radius: f64 = 5.0, within(1.0, 100.0), unit(" M"), logarithmic();
        /// Multiplies their light.
        brightness: f64 = 1.0, gain();
    }

    /// The flow and the jets as a radio telescope on Earth sees them.
    telescope: Telescope, of_hole() {
        /// Shows that in place of the flight.
        enabled: bool = false, label("As the telescope sees it"), unsettling();
        /// The beam's full width at half maximum, in microarcseconds. The Event Horizon Telescope's is 20.
        blur: f64 = 20.0, within(0.0, 40.0), unit(" µas");
        /// A bar that is 50 microarcseconds long.
        scale_bar: bool = true;
    }

    /// How light becomes a picture.
    effects: Effects {
        /// A glow round bright things.
        bloom: bool = true;
        /// Rays on the brightest stars.
        spikes: bool = true;
        /// Streaks behind stars that sweep round the hole.
        trails: bool = true;
        /// Gravity and speed change light's colour and brightness.
        redshift: bool = true;
        /// Shows how strongly the lens magnifies.
        magnification: bool = false, of_hole();
        /// Spreads each star over a small spot.
        star_spread: bool = true;
        /// Rolls the brightest light off gently.
        tone_mapping: bool = true, unsettling();
        /// Fine noise that hides bands in the dark sky.
        dither: bool = true;
        /// Adapts to the light, as an eye does.
        auto_exposure: bool = true, unsettling(), of_hole();
        /// Each step of 1 doubles the light.
        exposure: f64 = 0.0, within(-12.0, 12.0), unsettling();
    }

    /// Keeping up with the headset.
    quality: Quality, not_in_film() {
        /// Lowers resolution and effects when the headset would stutter.
        governor: bool = true;
        /// The highest resolution, as a share of what the headset asks for.
        scale: f64 = 1.0, within(0.1, 2.0), operator_only();
        /// "none", or the path of a file from `kerrscope bake`.
        baked_grids: Source = Source::None, input("the baked grids");
        /// Gives the headset each pixel's distance, which steadies late frames. Turn it off if edges wobble.
        submit_depth: bool = true, label("Depth to headset"), not_by_remote();
        /// Where the sky and the gas are drawn sharpest.
        foveation: Foveation = Foveation::Gaze, label("Sharpest");
        /// How far from there the sharp part reaches.
        fovea_deg: f64 = 20.0, within(5.0, 60.0), label("Sharp within");
    }

    /// Flashing lights that the visitor throws at the hole.
    beacons: Beacons, of_hole() {
        /// Off, no tour throws any, and the chapters about them are skipped.
        enabled: bool = true;
        /// Of a throw, as a share of light's.
        speed: f64 = 0.6, within(0.0, 0.99), label("Throw speed"), unit(" c");
        /// Their radius.
        size: f64 = 0.3, within(0.02, 2.0), unit(" M");
        /// A fading line along each one's path.
        trails: bool = true, label("Beacon trails");
        /// Throwing by holding the gaze still. "auto" is on with no controllers, unless a tour is playing.
        gaze: Switch = Switch::Auto, label("Gaze throws"), not_in_film();
    }

    /// A star that comes too close. It is drawn out into a stream, or by a large hole swallowed whole.
    torn_star: TornStar, of_hole() {
        /// Sets it on its way. It starts again after 900 M.
        enabled: bool = false, label("Torn star");
        /// In suns.
        mass: f64 = 1.0, within(0.1, 100.0), unit(" suns"), logarithmic();
        /// In the Sun's radii.
        radius: f64 = 1.0, within(0.1, 20.0), unit(" suns"), logarithmic();
        /// Where it starts, which is the far end of its orbit.
        farthest: f64 = 22.0, within(12.0, 100.0), unit(" M"), logarithmic();
        /// Its speed there. At 1 its centre only just misses the hole, and below 1 it falls in.
        speed: f64 = 1.003, within(0.0, 1.5), unit(" ×");
        /// Its orbit's tilt against the hole's equator.
        tilt_deg: f64 = 20.0, within(0.0, 80.0);
        /// How long it has been on its way when it first shows.
        age: f64 = 0.0, within(0.0, 850.0), unit(" M");
    }

    /// Views that show how the lens works.
    teaching: Teaching {
        /// For the audience, the path of the light that the visitor looks or points at.
        light_path: bool = true, of_hole();
        /// A small model of the hole beside the visitor, with that path.
        model: bool = false, of_hole();
        /// A label that stays on one thing. A tour's chapters have `labels` of their own.
        label: Thing = Thing::None, label("Point at"), of_hole();
        /// A drawing over the hole, whose lines no gravity bends.
        drawing: Drawing = Drawing::None, of_hole();
        /// Paints the disc in sectors and rings.
        disc_colours: bool = false, label("Colour-coded disc"), of_hole();
        /// A sky of four colours, ruled every 10 degrees.
        ruled_sky: bool = false, of_hole();
        /// The lines along which stars move: blue where slow, and red where fast.
        streamlines: bool = false, of_hole();
        /// The rays that are really traced: red where they are densest.
        grid: bool = false, of_hole();
        /// Off, a star's images keep its unlensed brightness.
        star_magnification: bool = true, label("Stars magnified");
        /// Extra speed outward, southward and with the spin, in shares of light's. It changes what the camera sees,
        /// and not where it goes.
        camera_velocity: [f64; 3] = [0.0; 3], within(-1.0, 1.0), unit(" c"), unsettling(),
            part_labels(["Speed outward", "Speed south", "Speed round"]);
    }

    /// The guided tour.
    tour: Tour, never_sudden(), not_by_tour(), not_in_film() {
        /// "builtin", "none", or the path of your own. An untouched copy from `kerrscope init` counts as built in.
        file: Source = Source::Builtin, input("the tour");
        /// Which built-in tour plays.
        builtin: BuiltinTour = BuiltinTour::Visit, label("Tour");
        /// The captions: "en", "es", "fr", "de", "pt", "zh", "ja", "ar", or the name of a caption file beside your tour.
        language: String = "en".into();
        /// Starts the tour at launch. A kiosk always starts it for each visitor.
        autostart: bool = false, not_by_remote();
        /// Pauses a live tour at the end of each chapter, for a teacher.
        wait: bool = false, label("Wait after each chapter");
    }

    /// Access for visitors with disabilities. No tour overrules it. A visitor or a remote changes it for one visit.
    access: Access, never_sudden(), not_by_tour() {
        /// Visitors choose their own from a menu before the tour, and a press of their switch turns on `still`.
        offered: bool = false, label("Offer to visitors"), not_in_film();
        /// No flashes or twinkling, slow gas, fades in place of flights, and no fall.
        calm: bool = false;
        /// A calm tour keeps its fall.
        calm_fall: bool = false, label("Fall, even if calm");
        /// Above 1 the captions are larger, their card is solid, and they describe the sounds.
        caption_scale: f64 = 1.0, within(1.0, 2.0), label("Captions' size"), unit(" ×");
        /// Each chapter begins by saying what there is to see, and a chime leads to the hole.
        described: bool = false;
        /// For a visitor who cannot move their head. They are not taken for gone, and choose with one switch.
        still: bool = false, not_in_film();
        /// How long such a visitor is waited for after the tour, and any visitor during a pause.
        still_seconds: f64 = 300.0, within(10.0, 3600.0), label("Wait if still"), unit(" s"), not_in_film();
        /// How long a menu rests on each choice, for that switch.
        scan_seconds: f64 = 3.0, within(1.0, 10.0), label("Each choice"), unit(" s"), not_in_film();
        /// Slows what would flash harmfully in a live show. Leave it on wherever there are visitors.
        limit_flashes: bool = true, not_by_remote(), not_in_film();
    }

    /// Languages besides the tour's.
    languages: Languages, never_sudden(), not_in_film() {
        /// Up to 12 from which each visitor chooses, such as `["en", "es", "zh"]`. With fewer than two there is no choice.
        offered: Vec<String> = Vec::new(), not_by_tour();
        /// How long to wait for that choice, and for a choice of access.
        choose_seconds: f64 = 15.0, within(3.0, 120.0), label("Wait for choice"), unit(" s"), not_by_tour();
        /// A second language on the audience's screen, or "none".
        screen: String = "none".into(), label("Screen adds");
    }

    /// Narration and the soundscape, live and in films.
    sound: Sound, never_sudden(), not_in_film() {
        /// Plays them.
        enabled: bool = true;
        /// At 1 the recordings play as they are.
        volume: f64 = 1.0, within(0.0, 2.0);
        /// Silences them for now.
        mute: bool = false;
        /// The loudness of all but speech.
        soundscape: f64 = 1.0, within(0.0, 4.0);
        /// "headset" (or else the system's), "system", or part of a name that `kerrscope doctor` lists.
        device: String = "headset".into(), operator_only();
        /// "builtin" (synthetic English, and any folder called narration beside your tour), "none", or the path of a
        /// folder with a folder for each language.
        narration: Source = Source::Builtin;
    }

    /// A line that names the sky's sources, on the kiosk's waiting screen and at a film's start.
    credits: Credits, not_by_remote(), not_in_film() {
        /// The built-in Milky Way may be shown only with its credit: if you turn this off, put that on a sign.
        enabled: bool = true;
        /// Words to add, such as the credit for your own map.
        text: String = String::new();
        /// "none", or the path of a PNG or JPEG for the waiting screen, videos and captioned films.
        logo: Source = Source::None, input("the logo");
        /// The logo's greatest height, as a share of the picture's.
        logo_size: f64 = 0.1, within(0.02, 0.5), not_by_tour();
    }

    /// Running unattended.
    kiosk: Kiosk, never_sudden(), operator_only(), not_in_film() {
        /// Each visitor gets a fresh start, and cannot quit or save.
        enabled: bool = false;
        /// The time without a sign of life before the countdown.
        idle_seconds: f64 = 30.0, within(1.0, 3600.0);
        /// The countdown before everything resets.
        countdown_seconds: f64 = 10.0, within(0.0, 600.0);
        /// The folder of the log, heartbeat and visit counts: "builtin" (your data folder), "none" or a path.
        records: Source = Source::Builtin;
    }

    /// Opening hours, in the computer's local time. Outside them the exhibit is dark and silent, and counts no visit.
    hours: Hours, never_sudden(), operator_only(), not_in_film() {
        /// "always", "closed", or times such as "10:00-17:00" or "9:30-13:00, 14:00-18:00".
        usual: DayHours = DayHours::always();
        /// Monday's, or "usual".
        monday: DayHours = DayHours::Usual;
        /// Tuesday's.
        tuesday: DayHours = DayHours::Usual;
        /// Wednesday's.
        wednesday: DayHours = DayHours::Usual;
        /// Thursday's.
        thursday: DayHours = DayHours::Usual;
        /// Friday's.
        friday: DayHours = DayHours::Usual;
        /// Saturday's.
        saturday: DayHours = DayHours::Usual;
        /// Sunday's.
        sunday: DayHours = DayHours::Usual;
        /// Dates on which it stays closed, such as `["2030-05-01", "2030-08-01 to 2030-08-14", "*-12-25"]`. The last is
        /// in every year.
        closed: ClosedDates = ClosedDates::default();
        /// For how many hours **Open for the evening** opens it.
        evening: f64 = 5.0, within(0.1, 24.0);
    }

    /// The audience's screen.
    audience: Audience, not_in_film() {
        /// Whose view it shows.
        view: AudienceView = AudienceView::Wearer;
        /// How two eyes share it.
        stereo: Layout = Layout::Mono;
        /// The kind of picture.
        projection: Projection = Projection::Pinhole;
        /// Fills the monitor.
        fullscreen: bool = false, operator_only();
        /// Which monitor, counted from 1. 0 is the main one.
        monitor: u32 = 0, within(0.0, 64.0), operator_only();
        /// A small diagram: of the orbit round a hole, of the way through a wormhole, or of a star's light curve.
        diagram: bool = true;
        /// While the gauge is up, the picture glides from one eye to the other.
        alternate_eyes: bool = true;
        /// How far above a dome's front edge the hole lies. 90 is overhead.
        tilt_deg: f64 = 30.0, within(-90.0, 180.0), label("Dome's tilt");
        /// "none", or the path of a warp mesh in Paul Bourke's format. With one, the picture is a dome's.
        warp: Source = Source::None, input("the warp mesh");
    }

    /// Control from a tablet, a show control or a gamepad. Nothing is encrypted: use the exhibit's own network.
    remote: Remote, never_sudden(), operator_only(), not_in_film() {
        /// Serves the guide's page and the API.
        enabled: bool = false, label("Tablet page");
        /// HOST:PORT. "127.0.0.1" is this machine alone. A tablet needs "0.0.0.0", which is every network.
        address: String = "127.0.0.1:8642".into();
        /// Their password. Left empty, a long one is made and kept with the records.
        token: Secret = Secret::default();
        /// Heeds Open Sound Control, which has no password.
        osc: bool = false, label("OSC");
        /// HOST:PORT for that.
        osc_address: String = "127.0.0.1:8643".into();
        /// The IP addresses whose OSC messages are heeded.
        osc_senders: Vec<String> = vec!["127.0.0.1".into()];
        /// A gamepad flies, and its triggers change the eye distance.
        gamepad: bool = true;
    }
    ;
    /// Solid things of your own. Start each with `[[objects]]`.
    objects: Vec<Object>, not_by_remote(), of_hole();
}
