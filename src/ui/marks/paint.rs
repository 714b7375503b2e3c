//! Paints marks over one view.

use std::f32::consts::TAU;

use egui::epaint::RoundedRect;
use egui::epaint::tessellator::path::rounded_rectangle;
use egui::{Align, Align2, Color32, Mesh, Painter, Pos2, Rect, Shape, Stroke, Vec2, pos2, vec2};
use glam::{DQuat, DVec3, EulerRot};

use super::viewpoint::{Billboard, Viewpoint};
use super::{Mark, PicturePlace};
use crate::ui::picture::Picture;
use crate::ui::text::{Lettering, Phrase};
use crate::ui::theme::{CARD_BACKGROUND, POINTER, TEXT};

// In multiples of the font size.
const LINE_WIDTH: f32 = 0.09;
const SMALL_RING: f32 = 1.0;
const LEADER: f32 = 3.0;
const CARD_MARGIN: Vec2 = vec2(0.55, 0.25);
const WIDEST_WORDS: f32 = 14.0;
const NAME_SIZE: f32 = 0.85;
/// This much of a screen's foot is left to the caption.
const CAPTION_SHARE: f32 = 0.2;

/// Pictures stand this many metres away, as the caption does.
const PICTURE_DISTANCE: f64 = 2.0;
/// Off a screen, a picture of size 1 is this many times its distance high.
const PICTURE_HEIGHT: f32 = 1.1;
/// There it stands this many radians to the side, and up by the first of these angles at which all of it shows.
const PICTURE_YAW: f64 = 0.55;
const LOGO_YAW: f64 = 1.25;
const PICTURE_PITCHES: [f64; 4] = [0.1, 0.35, 0.6, 0.9];
/// A picture is at most this many times as wide as its greatest height. A logo may be a long line of words.
const PICTURE_SHAPE: f32 = 1.35;
const LOGO_SHAPE: f32 = 3.5;
/// A picture is bent in this many parts each way.
const PICTURE_PARTS: u16 = 12;

/// Each mark comes with its opacity.
pub fn draw_marks(lettering: Lettering, viewpoint: Viewpoint, marks: &[(Mark, f32)]) {
    for (mark, opacity) in marks {
        let mut painter = lettering.painter.with_clip_rect(viewpoint.area);
        painter.set_opacity(*opacity);
        let mark_painter = MarkPainter {
            lettering: Lettering { painter: &painter, ..lettering },
            viewpoint,
            font_size: viewpoint.font_size(),
        };
        // What cannot be seen from here is left out.
        let _ = match mark {
            Mark::Line { places, colour } => {
                mark_painter.line(places, *colour);
                continue;
            }
            &Mark::Dot { place, radius, least, colour } => mark_painter.dot(place, radius, least, colour),
            Mark::Name { place, side, words, colour } => mark_painter.name(*place, *side, words, *colour),
            Mark::Label { place, hole, ring, words } => {
                mark_painter.label(*place, *hole, ring.as_deref(), words)
            }
            Mark::Picture { picture, place, size, words } => {
                mark_painter.picture(picture, *place, *size, words.as_deref())
            }
        };
    }
}

struct MarkPainter<'a> {
    lettering: Lettering<'a>,
    viewpoint: Viewpoint<'a>,
    font_size: f32,
}

impl MarkPainter<'_> {
    fn painter(&self) -> &Painter {
        self.lettering.painter
    }

    /// With a dark edge, which keeps it in sight over bright gas.
    fn stroke(&self, points: Vec<Pos2>, colour: Color32) {
        let width = (LINE_WIDTH * self.font_size).max(1.0);
        self.painter()
            .line(points.clone(), Stroke::new(2.2 * width, Color32::from_black_alpha(colour.a() / 2)));
        self.painter().line(points, Stroke::new(width, colour));
    }

    fn line(&self, places: &[DVec3], colour: Color32) {
        let points = Vec::from_iter(places.iter().map(|&place| self.viewpoint.point(place)));
        let is_joined = |from: &Option<Pos2>, to: &Option<Pos2>| {
            from.zip(*to).is_some_and(|(from, to)| !self.viewpoint.is_torn(from, to))
        };
        for run in points.chunk_by(is_joined).filter(|run| run.len() > 1) {
            self.stroke(run.iter().flatten().copied().collect(), colour);
        }
    }

    fn dot(&self, place: DVec3, radius: f64, least: f32, colour: Color32) -> Option<()> {
        let radius = (radius / place.length() * self.viewpoint.points_per_radian()) as f32;
        self.painter().circle_filled(
            self.viewpoint.point(place)?,
            radius.max(least * self.font_size),
            colour,
        );
        Some(())
    }

    fn name(&self, place: DVec3, side: Vec2, words: &str, colour: Color32) -> Option<()> {
        let board = self.viewpoint.billboard_at(place, false)?;
        let phrase = self.lettering.lay_out(words, NAME_SIZE * self.font_size, f32::INFINITY);
        let area = facing(side).anchor_size((0.55 * self.font_size * side).to_pos2(), phrase.size());
        let shadow = area.center() + Vec2::splat((0.06 * self.font_size).max(1.0));
        for (middle, colour) in
            board.holds(area).then_some([(shadow, Color32::BLACK), (area.center(), colour)])?
        {
            phrase.paint((middle, Align2::CENTER_CENTER), colour, &|point| board.point(point));
        }
        Some(())
    }

    fn label(&self, place: DVec3, hole: DVec3, ring: Option<&[DVec3]>, words: &str) -> Option<()> {
        let (viewpoint, font_size) = (&self.viewpoint, self.font_size);
        // Dashes leave what they outline in sight.
        ring.into_iter()
            .flat_map(|outline| outline.chunks_exact(3))
            .for_each(|dash| self.line(dash, POINTER));
        let board =
            viewpoint.billboard_at(place, false).filter(|board| viewpoint.area.contains(board.middle))?;
        let [right, down] =
            viewpoint.axes_at(place).map(|axis| (place.normalize() - hole.normalize()).dot(axis) as f32);
        // It leans up, since the caption is below, and keeps still for a thing that is right in front of the hole.
        let away = (vec2(right, down) + vec2(-0.02, -0.06)).normalized();

        let radius = if ring.is_some_and(<[_]>::is_empty) { SMALL_RING * font_size } else { 0.0 };
        if radius > 0.0 {
            let circle =
                (0..=32u8).map(|step| (radius * Vec2::angled(TAU * f32::from(step) / 32.0)).to_pos2());
            self.stroke(circle.map(|point| board.point(point)).collect(), POINTER);
        } else {
            self.painter().circle(board.middle, 0.17 * font_size, POINTER, Stroke::new(1.0, Color32::BLACK));
        }
        let phrase = self.lettering.lay_out(words, font_size, WIDEST_WORDS * font_size);
        let size = self.card_size(&phrase);
        let card_toward = |way: Vec2| {
            Rect::from_center_size(
                (way * (Vec2::splat(radius + LEADER * font_size) + 0.5 * size)).to_pos2(),
                size,
            )
        };
        let mut card = card_toward(away);
        if viewpoint.is_flat() {
            let room = viewpoint.area.shrink(0.5 * font_size).translate(-board.middle.to_vec2());
            let room = room.with_max_y(room.max.y - CAPTION_SHARE * viewpoint.area.height());
            let moved_in = |card: Rect| {
                card.translate((room.min - card.min).max(Vec2::ZERO) + (room.max - card.max).min(Vec2::ZERO))
            };
            // A card that has to move must not come to hide its thing.
            let is_clear = |card: &Rect| card.distance_to_pos(Pos2::ZERO) > radius + font_size;
            let cards = [away, Vec2::UP, Vec2::DOWN].map(card_toward).map(moved_in);
            card = cards.into_iter().find(is_clear).unwrap_or(cards[0]);
        }
        let end = card.clamp(Pos2::ZERO);
        let start = (radius * end.to_vec2().normalized()).to_pos2();
        board.holds(card).then_some(())?;
        self.stroke(vec![board.point(start), board.point(end)], POINTER);
        self.card(&board, card, &phrase, POINTER);
        Some(())
    }

    fn card_size(&self, phrase: &Phrase) -> Vec2 {
        phrase.size() + 2.0 * CARD_MARGIN * self.font_size
    }

    /// Writes a phrase on a dark card that fills this `area` of a board.
    fn card(&self, board: &Billboard, area: Rect, phrase: &Phrase, colour: Color32) {
        let mut outline = Vec::new();
        rounded_rectangle(&mut outline, RoundedRect::new(area, 0.35 * self.font_size));
        let outline = outline.into_iter().map(|point| board.point(point)).collect();
        self.painter().add(Shape::convex_polygon(outline, CARD_BACKGROUND, Stroke::NONE));
        phrase.paint((area.center(), Align2::CENTER_CENTER), colour, &|point| board.point(point));
    }

    fn picture(&self, picture: &Picture, place: PicturePlace, size: f32, words: Option<&str>) -> Option<()> {
        let (board, size) = self.board_for(picture, place, size)?;
        let area = Rect::from_center_size(Pos2::ZERO, size);
        let context = self.painter().ctx();
        let mut mesh = Mesh::with_texture(picture.texture(context, size.x * context.pixels_per_point()));
        let side = u32::from(PICTURE_PARTS) + 1;
        for (row, column) in
            (0..=PICTURE_PARTS).flat_map(|row| (0..=PICTURE_PARTS).map(move |column| (row, column)))
        {
            let (uv, corner) =
                (pos2(column.into(), row.into()) / f32::from(PICTURE_PARTS), mesh.vertices.len() as u32);
            mesh.vertices.push(egui::epaint::Vertex {
                pos: board.point(area.lerp_inside(uv.to_vec2())),
                uv,
                color: Color32::WHITE,
            });
            if row > 0 && column > 0 {
                mesh.add_triangle(corner, corner - 1, corner - side);
                mesh.add_triangle(corner - 1, corner - side, corner - side - 1);
            }
        }
        self.painter().add(mesh);
        let width = size.x.max(0.5 * WIDEST_WORDS * self.font_size);
        let phrase = self.lettering.lay_out(words?, self.font_size, width);
        let below = area.center_bottom() + vec2(0.0, 0.3 * self.font_size);
        let card = Align2::CENTER_TOP.anchor_size(below, self.card_size(&phrase));
        board.holds(card).then(|| self.card(&board, card, &phrase, TEXT))
    }

    /// The board on whose middle a picture stands, and the picture's size there.
    fn board_for(&self, picture: &Picture, place: PicturePlace, size: f32) -> Option<(Billboard<'_>, Vec2)> {
        let (viewpoint, screen) = (&self.viewpoint, self.viewpoint.area.shrink(self.font_size));
        let (shape, yaw) = match place {
            PicturePlace::Side(side) => (PICTURE_SHAPE, -PICTURE_YAW * f64::from(side)),
            PicturePlace::Corner => (LOGO_SHAPE, LOGO_YAW),
        };
        if viewpoint.is_flat() {
            let room =
                size * viewpoint.area.height().min(viewpoint.area.width() * 9.0 / 16.0) * vec2(shape, 1.0);
            let anchor = match place {
                PicturePlace::Side(side) => Align2([facing(vec2(-f32::from(side), 0.0)).x(), Align::Center]),
                PicturePlace::Corner => Align2::LEFT_BOTTOM,
            };
            let size = picture.size_within(room.min(screen.size()));
            return Some((
                viewpoint.flat_billboard(anchor.align_size_within_rect(size, screen).center()),
                size,
            ));
        }
        let size = picture
            .size_within(size * PICTURE_HEIGHT * viewpoint.points_per_radian() as f32 * vec2(shape, 1.0));
        let board = |pitch| {
            let turn = viewpoint.ahead * DQuat::from_euler(EulerRot::YXZ, yaw, pitch, 0.0);
            viewpoint.billboard_at(turn * DVec3::NEG_Z * PICTURE_DISTANCE, true)
        };
        // A dome's edge may be too high for the usual place. A wearer's picture keeps still.
        let pitches =
            PICTURE_PITCHES.into_iter().take(if viewpoint.view.worn { 1 } else { PICTURE_PITCHES.len() });
        let board =
            pitches.filter_map(board).find(|board| board.holds(Rect::from_center_size(Pos2::ZERO, size)));
        Some((board?, size))
    }
}

/// The anchor by which something lies on this side of a point.
fn facing(side: Vec2) -> Align2 {
    Align2([side.x, side.y].map(|part| match part {
        0.3.. => Align::Min,
        ..-0.3 => Align::Max,
        _ => Align::Center,
    }))
}
