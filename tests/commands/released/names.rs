//! Every public name of release 0.1.0, by the path that it had then. The test is that this file compiles.
//!
//! The list comes from that release's rustdoc. Never remove a name: if one moves, keep its old path working
//! in `src/deprecated.rs`. Signatures are not checked, and new fields and variants are allowed.
#![allow(deprecated, unused_imports, dead_code)]

/// Names a struct's public fields.
macro_rules! fields {
    ($type:ty: $($field:tt),*) => {
        const _: fn(&$type) = |value| {
            $(let _ = &value.$field;)*
        };
    };
}

/// Names an enum's variants, with their fields if those have names.
macro_rules! variants {
    ($type:ident: $($variant:ident $({ $($field:ident),* })?),*) => {
        const _: fn(&$type) = |value| {
            $(let _ = matches!(value, $type::$variant { $($($field: _,)*)? .. });)*
        };
    };
}

/// Names a type's methods and constants.
macro_rules! members {
    ($type:ty: $($member:ident),*) => {
        const _: fn() = || {
            $(let _ = <$type>::$member;)*
        };
    };
}

mod root {
    use kerrscope::shader;
}

mod app {
    use kerrscope::app::{Film, Rig, Script, Shot, Show, Studio, progress_bar};

    fields! { Film: script, rig, supersample, captions, output }
    members! { Film: is_video, make }
    fields! { Rig: projection, layout, size, field, tilt }
    members! { Rig: USUAL_TILT, aim, arrangement, panels, pinhole, views }
    fields! { Script: tour, from, until, fps }
    members! { Script: grids }
    fields! { Shot: rig, head, supersample, encoding }
    fields! { Show: base, captions, tour, flight, eyes }
    members! { Show: facing, new, placard, play_from, playing, reset, scene, settings, step,
    text, wanted, wished }
    fields! { Studio: gpu, frames, renderer, supply }
    members! { Studio: new, open, probe, set_heavens, shoot, wait_for_grids }
}

mod app_bench {
    use kerrscope::app::bench::{Bench, CASES, Case, FrameTrial, GridTrial, Samples};

    fields! { Bench: studio, startup_ms }
    members! { Bench: run, size, trial }
    fields! { Case: name }
    fields! { FrameTrial: case, ms, cpu_ms }
    members! { FrameTrial: passes }
    fields! { GridTrial: grid, ms }
    members! { GridTrial: new, run }
    members! { Samples: median, spread }
}

mod app_live {
    use kerrscope::app::live::{Display, Options, Outcome, run, unused_name};

    variants! { Display: Auto, Headset, Desktop }
    fields! { Options: display, seconds, stats, config, sets }
    variants! { Outcome: Shown, NoDisplay }
}

mod cli {
    use kerrscope::cli::main;
}

mod display {
    use kerrscope::display::{
        CAPTION_SIZE, CaptionRequest, Controls, Encoding, Eye, Headset, Mirror, MirrorFrame, Pace, Picture,
        Readback, Runtime, Seeker, Status, Targets, Timing, Window, WindowOptions, check_writable, folder_of,
        probe_screen, quiet_loader, run_windowed,
    };

    variants! { CaptionRequest: Hidden, Show { orientation, position, width_metres, redraw } }
    fields! { Controls: active, left_stick, right_stick, primary, secondary, stick_click, trigger,
    left_grip, right_grip }
    variants! { Encoding: Display, Linear }
    members! { Encoding: format, of }
    fields! { Eye: image, area, orientation, position, tangents }
    members! { Headset: close, controls, eye_size, focused, new, poll, runtime, sessions_started,
    take_recentred, user_present, visible_triangles, wait_frame }
    members! { Mirror: acquire, new, present }
    fields! { MirrorFrame: image, handoff }
    variants! { Pace: Monitor, Never }
    fields! { Picture: 0 }
    members! { Picture: joined, save }
    members! { Readback: picture, record }
    members! { Runtime: headset_name, name }
    members! { Seeker: connect }
    variants! { Status: Idle, Running, Exiting, Lost }
    fields! { Targets: eyes, caption }
    fields! { Timing: period_seconds, should_render }
    members! { Window: events, set_fullscreen, set_pointer, size, surface_extensions, winit }
    fields! { WindowOptions: title, size, fullscreen, monitor }
}

mod exhibit {
    use kerrscope::exhibit::{
        CAPTION_FOLDER, Captions, Event, Governor, Kiosk, Level, Log, Moment, Phase, Presence, Records,
        SHIPPED_CAPTIONS, Signals, TOUR_TOML, Tour, clocks, countdown, eye_gauge,
    };

    members! { Captions: language_name, languages, load, text }
    variants! { Event: Begin, Reset }
    members! { Governor: at_lowest, level, new, observe }
    members! { Kiosk: configure, new, phase, step }
    fields! { Level: scale, bloom, spikes, trails }
    fields! { Moment: settings, chapter, caption, gauge, clocks, fade, cuts }
    variants! { Phase: Attract, Visit, Countdown { seconds_left } }
    members! { Presence: is_moving, new, step }
    members! { Records: beat, count_visit, folder, log, new }
    fields! { Signals: user_present, focused, head }
    members! { Tour: at, chapters, duration, load }
}

mod flight {
    use kerrscope::flight::{Clocks, Command, EyeDistance, Flight, Wearer};

    fields! { Clocks: wearer, distant }
    fields! { Command: inward, orbit, incline, retreat }
    members! { EyeDistance: follow, get, new, step }
    members! { Flight: clocks, cut, fade, follow, jump, motion, new, pose, step, upside_down, vignette,
    wanted }
    members! { Wearer: cabin_from_local, lean, recentre, snap_turn }
}

mod gpu {
    use kerrscope::gpu::{
        Binding, Blend, Buffer, Canvas, Depth, Format, Frames, Gpu, Groups, Handoff, Image, Loader, Memory,
        PassTimes, Pipeline, Pipelines, Provider, Raster, Recorder, Rect, Shader, Shape, Slice, Start,
        validation_messages, validation_wanted,
    };

    variants! { Binding: Uniform, Sampled, Wrapped, Tiled, Fetched, Storage, Buffer, Texels }
    variants! { Blend: Replace, Over, Add }
    members! { Buffer: all, bytes, new }
    members! { Canvas: frame }
    variants! { Depth: Test, Write }
    members! { Frames: finish, new, times }
    members! { Gpu: allocated_bytes, allocations, headless, is_software, max_buffer_bytes, max_image_size,
    name, new, wait_idle }
    variants! { Groups: Count, Indirect }
    members! { Groups: covering }
    fields! { Handoff: acquired, drawn }
    members! { Image: attachment, multisampled, shape, size, storage, texture }
    variants! { Memory: Device, Upload, Readback }
    fields! { PassTimes: 0 }
    members! { PassTimes: total }
    members! { Pipeline: compute, raster }
    members! { Pipelines: new }
    fields! { Raster: vertex, fragment, format, blend, depth }
    members! { Recorder: clear, gpu, pass, write_words, zero }
    fields! { Rect: corner, size }
    members! { Rect: whole }
    fields! { Shader: name, spirv }
    fields! { Shape: format, size, layers, levels }
    members! { Shape: flat }
    variants! { Start: Discard, Clear }
}

mod grid {
    use kerrscope::grid::{Axis, Blend, CROSSINGS, Grid, Node, Stencil, Stock, Supply, layers};

    members! { Axis: knots, new, stencils }
    members! { Blend: at, nodes, parts }
    fields! { Grid: columns, rows, values, rays }
    members! { Grid: bytes, layers, trace }
    fields! { Node: 0 }
    members! { Node: exists, station }
    fields! { Stencil: first, weights }
    members! { Stock: read }
    members! { Supply: cached_bytes, get, in_background, in_foreground, is_alive, is_ready, stock, traced,
    wait_for }
}

mod grid_bake {
    use kerrscope::grid::bake::{Baked, load, save};
}

mod grid_chart {
    use kerrscope::grid::chart::{
        COLUMN_PATCHES, COLUMNS, HALF, OUTER_ROWS, ROW_PATCHES, ROWS, Spoke, altitude, around, edges, shares,
    };

    fields! { Spoke: around, edge }
    members! { Spoke: altitude, look, new }
}

mod objects {
    use kerrscope::objects::{
        Body, Cast, MOST_TEXTURES, MOST_TRIANGLES, Mesh, Store, Texture, Vertex, bodies,
    };

    fields! { Body: position, orientation, size, colour, orbits, solid }
    members! { Body: delay, spin, turn }
    fields! { Cast: mesh, tables }
    fields! { Mesh: vertices, triangles, textures }
    members! { Mesh: load }
    members! { Store: cast, load, never_wait }
    fields! { Texture: 0 }
    members! { Texture: SIDE }
    fields! { Vertex: position, body, normal, texture, colour, glow, uv, unused }
}

mod render {
    use kerrscope::render::{
        DiscHit, Heavens, MOST_VIEWS, Optics, Renderer, Sample, Scene, Sighting, Tint, View, cabin_from_rest,
        grid_reach, shares, sky_from_hole,
    };

    fields! { DiscHit: radius, azimuth, delay, shift, distance }
    members! { Heavens: differ, fit, load, load_catalog, load_map, new, star_count, with_stars }
    variants! { Optics: Pinhole { tangents }, Equirect, Fisheye }
    members! { Optics: pinhole }
    members! { Renderer: accumulate, bloom, light, new, objects, prepare, present, probe, set_heavens, shade
    }
    members! { Sample: WHOLE, square }
    fields! { Scene: settings, pose, eye_distance, sweep, elapsed, supersample, fade, vignette }
    members! { Scene: disc_rims, still }
    fields! { Sighting: sky, disc }
    members! { Sighting: trace }
    variants! { Tint: Full, Red, Cyan }
    fields! { View: optics, size, orientation, eye, visible, worn }
    members! { View: new }
}

mod settings {
    use kerrscope::settings::{
        Audience, AudienceView, Camera, DEFAULT_TOML, Disc, Effects, Flight, Hole, Kiosk, Layout, Lens,
        LensModel, Mass, Motion, Object, Projection, Quality, RaUnit, Scene, ScenePreset, Settings, Sky,
        SkyFilter, SkyFrame, Source, Stars, Stereo, Switch, Tour, Watcher, range, write_atomically,
    };

    fields! { Audience: view, stereo, projection, fullscreen, monitor, diagram }
    variants! { AudienceView: Wearer, Independent }
    fields! { Camera: radius, inclination_deg, azimuth_deg, motion, fov_deg, yaw_deg, pitch_deg, roll_deg }
    fields! { Disc: enabled, inner, outer, temperature, beaming, brightness, structure }
    fields! { Effects: bloom, spikes, trails, redshift, magnification, star_spread, tone_mapping, dither,
    auto_exposure, exposure }
    fields! { Flight: time_scale, orbit_speed, speed, tilt_deg, eccentricity, lean, snap_turn_deg, vignette,
    safe_radius }
    fields! { Hole: spin, mass }
    fields! { Kiosk: enabled, idle_seconds, countdown_seconds, records }
    variants! { Layout: Mono, SideBySide, TopBottom, Anaglyph }
    fields! { Lens: model, wipe, blend_distance }
    variants! { LensModel: Kerr, Schwarzschild, WeakField, Direct, None }
    variants! { Mass: SagittariusA, M87, Suns }
    members! { Mass: kilometres_per_m, seconds_per_m, suns }
    variants! { Motion: Hover, Orbit, Fall, Circular, Inclined, Eccentric, Plunge }
    fields! { Object: position, size, mesh, colour, orbit }
    variants! { Projection: Pinhole, Equirect, Fisheye }
    fields! { Quality: governor, scale, baked_grids }
    variants! { RaUnit: Auto, Hours, Degrees }
    fields! { Scene: preset }
    variants! { ScenePreset: None, Beads, Plate, Probe }
    fields! { Settings: hole, lens, camera, flight, stereo, sky, stars, disc, effects, quality, scene,
    objects, tour, kiosk, audience }
    members! { Settings: adopt_changes, check, has_objects, load, notices, save, spin }
    fields! { Sky: map, frame, orientation_deg, brightness, filter }
    variants! { SkyFilter: Auto, Fast, Quality }
    variants! { SkyFrame: Equatorial, Galactic }
    variants! { Source: Builtin, None, File }
    fields! { Stars: catalog, ra_unit, brightness, limit }
    fields! { Stereo: eye_distance, comfort_deg }
    variants! { Switch: Auto, On, Off }
    fields! { Tour: file, language, autostart }
    members! { Watcher: new, poll }
}

mod sky {
    use kerrscope::sky::{
        Catalog, Level, MAX_MAP_SIDE, MAX_STARS, MapFrame, RaUnit, SkyMap, Star, StarIndex, Tier, black_body,
        galactic_from_equatorial, luminance, pack, temperature_from_bv, unpack,
    };

    fields! { Catalog: stars }
    members! { Catalog: builtin, load, report }
    fields! { Level: width, height, texels }
    variants! { MapFrame: Galactic, Equatorial }
    variants! { RaUnit: Hours, Degrees }
    fields! { SkyMap: frame, levels }
    members! { SkyMap: black, builtin, column_sums, load, map_from_equatorial, sample }
    fields! { Star: ra_deg, dec_deg, mag, bv }
    members! { Star: direction }
    fields! { StarIndex: tiers, bins, stars }
    members! { StarIndex: new }
    fields! { Tier: first_bin, rows, brightest }
}

mod sky_colour {
    use kerrscope::sky::colour::{black_body, luminance, temperature_from_bv};
}

mod sky_frames {
    use kerrscope::sky::frames::{angles_deg, direction, galactic_from_equatorial};
}

mod spacetime {
    use kerrscope::spacetime::{
        Crossing, Escape, Fate, Kerr, Look, Momentum, Observer, Orbit, Path, Pose, Rates, Ray, Reach, Shadow,
        Station, Tracer, Velocity, Winding,
    };

    fields! { Crossing: u, twist, lag, span }
    members! { Crossing: azimuth_and_delay, distance }
    fields! { Escape: n, drag }
    members! { Escape: direction }
    variants! { Fate: Sky, Dark }
    fields! { Kerr: spin }
    members! { Kerr: azimuth_lead, delta, disc_flux, ergosphere, inner_horizon, innermost_stable_orbit,
    orbital_dilation, orbital_rate, outer_horizon, photon_orbit, time_lead }
    fields! { Look: 0 }
    fields! { Momentum: energy, radial, polar, azimuthal }
    fields! { Observer: reference_from_rest }
    members! { Observer: gaze, look, new }
    members! { Orbit: advance, circular, eccentric, fall, inclined, plunge, pose, rates, station }
    fields! { Path<1>: escape, crossings }
    fields! { Pose: station, azimuth, time, velocity }
    fields! { Rates: radius, inclination, azimuth, time }
    members! { Rates: of }
    fields! { Ray: fate, energy, angular_momentum, carter, u, u_rate, n, n_rate }
    members! { Ray: fan, new, node }
    variants! { Reach: SkyOnly, Disc }
    members! { Shadow: edge, fate, new }
    fields! { Station: spin, radius, inclination }
    members! { Station: four_velocity, is_southern, kerr, momentum, northern, sigma }
    fields! { Tracer: kerr, reach, tolerance }
    fields! { Velocity: rapidity, theta, phi }
    members! { Velocity: FALL, hover, lerp, of, orbit }
    fields! { Winding: last_u }
    members! { Winding: at, new }
}

mod tables {
    use kerrscope::tables::{LensRay, LensTables, Link, LinkTables, Sheet};

    members! { LensRay: new }
    fields! { LensTables: texels }
    members! { LensTables: get }
    fields! { Link: arrival, departure, distance, delay }
    members! { Link: solve }
    members! { LinkTables: NEAREST, cut, get }
    fields! { Sheet: radius, texels }
    members! { Sheet: BYTES, link }
}

mod text {
    use kerrscope::text::{Reader, decode, read};

    members! { Reader<&[u8]>: new }
}

mod ui {
    use kerrscope::ui::{
        Action, Axis, Chord, Diagram, Gauge, Overlay, Placard, Readings, help, panel, toast,
    };

    variants! { Action: Panel, Unlock, Help, Back, Quit, Tour, NextChapter, PreviousChapter, Chapter,
    Language, Recentre, Retreat, Reset, Gravity, Disc, Clocks, Stereo, Fullscreen, Screenshot, Save }
    variants! { Axis: Inward, Orbit, Incline, Eyes }
    members! { Chord: action, new, push }
    fields! { Diagram: kerr, disc, path, labels }
    members! { Diagram: draw }
    fields! { Gauge: distance, text }
    members! { Overlay: context, new, paint, upload }
    fields! { Placard: caption, gauge, clocks }
    members! { Placard: draw, draw_on_picture, is_empty }
    fields! { Readings: status, fault, chapters, chapter, languages, gpu_ms, cpu_ms, budget_ms, scale,
    passes }
}

/// A generic method cannot be named without its types, so these are called, in functions that never run.
mod generic_methods {
    use glam::UVec2;
    use kerrscope::app::Studio;
    use kerrscope::app::bench::Bench;
    use kerrscope::display::Headset;
    use kerrscope::gpu::{Buffer, Canvas, Frames, Loader, Provider, Recorder};
    use kerrscope::grid::Supply;
    use kerrscope::render::DiscHit;
    use kerrscope::sky::{Catalog, SkyMap};
    use kerrscope::spacetime::{Station, Tracer};
    use kerrscope::ui::Overlay;

    /// Stands for an argument of any type.
    fn any<T>() -> T {
        unreachable!("nothing in this module runs")
    }

    fn gpu(buffer: &Buffer, canvas: &mut Canvas, frames: &mut Frames, recorder: &mut Recorder) {
        let _ = buffer.read::<u8>(0);
        let _ = canvas.stage::<u8>(&[]);
        canvas.triangles(any(), &[], &0u8, 0, 0);
        canvas.indirect(any(), &[], &0u8, any());
        canvas.indexed(any(), &[], &0u8, any(), 0);
        let _ = frames.submit(None, |_| Ok(()));
        let _ = frames.run(|_| Ok(()));
        let _ = recorder.stage::<u8>(&[]);
        let _ = recorder.uniform(0, &0u8);
        let _ = recorder.write_buffer::<u8>(any(), &[]);
        let _ = recorder.upload::<u8>("", &[]);
        let _ = recorder.write_image::<u8>(any(), 0, any(), &[]);
        let _ = recorder.read_image::<u8>(any());
        recorder.dispatch(any(), &[], &0u8, any());
        let _ = recorder.draw(any(), any(), None, |_| Ok(()));
        let _ = (
            <Loader as Provider>::instance,
            <Loader as Provider>::physical_device,
            <Loader as Provider>::device,
        );
    }

    fn others() {
        let _ = Studio::shoot_under(any(), None, any(), |_, _| Ok(()));
        let _ = Bench::new(any(), |_| UVec2::ONE);
        let _ = Headset::frame(any(), any(), 1.0, any(), |_| Ok(()));
        Supply::want(any(), []);
        let _ = DiscHit::first(None, []);
        let _ = Catalog::write_csv(any(), std::io::sink());
        let _ = SkyMap::from_fn(1, 1, any(), |_| [0.0; 3]);
        let _ = Station::covector(any(), |_| 0.0);
        let _ = Tracer::trace::<1>(any(), &[]);
        Overlay::compose(any(), any(), any(), |_| ());
    }
}
