//! The rows, or the columns, that a grid has traced, and the Hermite spline through them.
//!
//! A *knot* is a traced row or column. The spline gives the texels of the chart between the knots.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::chart::CHORD_CORRECTION;

/// A knot's tangent comes from the quartic through this many knots.
pub(super) const WINDOW: usize = 5;

/// A weighted sum of neighbouring knots: the first of them, and the weights.
pub(super) type WindowWeights = (usize, [f32; WINDOW]);

/// The traced texels along one axis of the chart, in order. Each patch's two ends are among them.
#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    knots: Vec<u16>,
    /// The first knot of the second patch, or the count of knots if there is only one patch.
    second_patch: usize,
}

/// How one texel is made of six neighbouring knots. A table of these gives constant-time lookup.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
pub struct Stencil {
    pub first: u32,
    pub weights: [f32; WINDOW + 1],
    unused: u32,
}

impl Axis {
    /// The axis with these knots, if they are in order and fit the first one or both of `patches`.
    pub fn new(knots: Vec<u16>, patches: &[Range<usize>; 2]) -> Option<Self> {
        let second_patch = knots.partition_point(|&knot| usize::from(knot) < patches[0].end);
        let axis = Self { knots, second_patch };
        let spans = |(knots, texels): (Range<usize>, &Range<usize>)| {
            knots.len() > WINDOW
                && (axis.texel(knots.start), axis.texel(knots.end - 1) + 1) == (texels.start, texels.end)
        };
        let valid = axis.second_patch > 0
            && axis.knots.is_sorted_by(|a, b| a < b)
            && axis.patches().zip(patches).all(spans);
        valid.then_some(axis)
    }

    /// `cells` equal intervals in each of the patches.
    pub(super) fn even(patches: &[Range<usize>], cells: usize) -> Self {
        let spread = |patch: &Range<usize>| {
            let (start, last) = (patch.start, patch.len() - 1);
            (0..=cells).map(move |i| (start + (i * last + cells / 2) / cells) as u16)
        };
        Self { knots: patches.iter().flat_map(spread).collect(), second_patch: cells + 1 }
    }

    pub fn knots(&self) -> &[u16] {
        &self.knots
    }

    pub(super) fn len(&self) -> usize {
        self.knots.len()
    }

    pub(super) fn texel(&self, knot: usize) -> usize {
        self.knots[knot].into()
    }

    /// The knots of each patch.
    pub(super) fn patches(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        [0..self.second_patch, self.second_patch..self.knots.len()]
            .into_iter()
            .filter(|patch| !patch.is_empty())
    }

    /// This axis with the interval after each knot cut into that many `pieces`, as far as texels allow.
    pub(super) fn split(&self, pieces: &[usize]) -> Self {
        let (mut knots, mut second_patch) = (Vec::new(), None);
        for patch in self.patches() {
            for (knot, wanted) in (patch.start..patch.end - 1).zip(&pieces[patch.start..]) {
                let (start, width) = (self.texel(knot), self.texel(knot + 1) - self.texel(knot));
                let count = (*wanted).clamp(1, width);
                knots.extend((0..count).map(|i| (start + i * width / count) as u16));
            }
            knots.push(self.knots[patch.end - 1]);
            second_patch.get_or_insert(knots.len());
        }
        Self { knots, second_patch: second_patch.unwrap_or_default() }
    }

    /// The first knot of the window that is best centred on `knot`.
    fn window(patch: &Range<usize>, knot: usize) -> usize {
        knot.saturating_sub(WINDOW / 2).clamp(patch.start, patch.end - WINDOW)
    }

    /// The weights of the fourth divided difference over the window that starts at `first`.
    fn divided_difference(&self, first: usize) -> [f32; WINDOW] {
        let at = |i: usize| f32::from(self.knots[first + i]);
        std::array::from_fn(|i| 1.0 / (0..WINDOW).filter(|&j| j != i).map(|j| at(i) - at(j)).product::<f32>())
    }

    /// The tangent at `knot` from the quartic through its window.
    fn tangent(&self, patch: &Range<usize>, knot: usize) -> WindowWeights {
        let first = Self::window(patch, knot);
        let (own, barycentric) = (knot - first, self.divided_difference(first));
        let gap = |i: usize| f32::from(self.knots[knot]) - f32::from(self.knots[first + i]);
        let mut weights =
            std::array::from_fn(|i| if i == own { 0.0 } else { barycentric[i] / barycentric[own] / gap(i) });
        weights[own] = -weights.iter().sum::<f32>();
        (first, weights)
    }

    /// Weights that estimate the spline's error in the interval after `knot`, from each end's window.
    pub(super) fn error_weights(&self, patch: &Range<usize>, knot: usize) -> [WindowWeights; 2] {
        // A cubic Hermite piece of width h misses by f''''h⁴/384, and the divided difference is f''''/24.
        let scale = f32::from(self.knots[knot + 1] - self.knots[knot]).powi(4) / 16.0;
        [knot, knot + 1]
            .map(|end| Self::window(patch, end))
            .map(|first| (first, self.divided_difference(first).map(|w| w * scale)))
    }

    /// The stencil of every texel. Neighbouring intervals share a knot's value and tangent, so the spline
    /// is C1 however their widths differ.
    pub fn stencils(&self) -> Vec<Stencil> {
        let mut stencils = Vec::new();
        for patch in self.patches() {
            for knot in patch.start..patch.end - 1 {
                let first = Self::window(&patch, knot).min(patch.end - WINDOW - 1);
                let tangents = [self.tangent(&patch, knot), self.tangent(&patch, knot + 1)];
                let width = self.texel(knot + 1) - self.texel(knot);
                for step in 0..width + usize::from(knot + 2 == patch.end) {
                    let t = step as f32 / width as f32;
                    let at_end = step == width || step == 0 && knot == patch.start;
                    let correction =
                        if at_end { 0.0 } else { CHORD_CORRECTION as f32 / (width * width) as f32 };
                    // Each Hermite basis function, less `correction` times its second derivative.
                    let rise = t * t * (3.0 - 2.0 * t) - correction * (6.0 - 12.0 * t);
                    let bases = [
                        t * (1.0 - t).powi(2) - correction * (6.0 * t - 4.0),
                        t * t * (t - 1.0) - correction * (6.0 * t - 2.0),
                    ];
                    let mut weights = [0.0; WINDOW + 1];
                    (weights[knot - first], weights[knot + 1 - first]) = (1.0 - rise, rise);
                    for ((start, tangent), basis) in tangents.iter().zip(bases) {
                        for (weight, part) in weights[start - first..].iter_mut().zip(tangent) {
                            *weight += basis * width as f32 * part;
                        }
                    }
                    stencils.push(Stencil { first: first as u32, weights, unused: 0 });
                }
            }
        }
        stencils
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::chart::{COLUMN_PATCHES, COLUMNS, HALF};

    #[test]
    fn any_knots_reproduce_a_cubic_in_each_patch() {
        let cubic = |texel: usize| {
            let x = (texel % HALF) as f32 / HALF as f32;
            x * x * x - 2.0 * x + if texel < HALF { 0.0 } else { 5.0 }
        };
        let mut random = fastrand::Rng::with_seed(5);
        for _ in 0..50 {
            let coarse = Axis::even(&COLUMN_PATCHES, 8);
            let axis = coarse.split(&(0..coarse.len()).map(|_| random.usize(1..5)).collect::<Vec<_>>());
            assert_eq!(Axis::new(axis.knots.clone(), &COLUMN_PATCHES).as_ref(), Some(&axis));
            let stencils = axis.stencils();
            assert_eq!(stencils.len(), COLUMNS);
            for (texel, stencil) in stencils.iter().enumerate() {
                let knots = stencil.first as usize..;
                let value: f32 =
                    stencil.weights.iter().zip(knots).map(|(w, knot)| w * cubic(axis.texel(knot))).sum();
                let is_end = [0, HALF - 1].contains(&(texel % HALF));
                let bend = if is_end { 0.0 } else { 6.0 * (texel % HALF) as f32 / (HALF as f32).powi(3) };
                assert!(
                    (value - cubic(texel) + CHORD_CORRECTION as f32 * bend).abs() < 2e-5,
                    "texel {texel} of {axis:?}"
                );
            }
        }
    }
}
