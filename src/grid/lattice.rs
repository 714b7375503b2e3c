//! The stations at which grids are traced, and how a frame blends between them.

use std::f64::consts::FRAC_PI_2;
use std::ops::Range;
use std::sync::LazyLock;

use crate::spacetime::Station;

/// A grid with less weight than this is not worth tracing.
const NEGLIGIBLE: f64 = 1e-6;

/// Inside this radius the rays change too fast for a straight line between two radii, so a blend follows the
/// parabola through three.
const PARABOLA_WITHIN: f64 = 4.0;
/// Inside this radius and below this latitude, gas may be just under the camera.
const SKIMMING_WITHIN: f64 = 20.0;
const SKIMMING_BELOW: f64 = 0.25;
/// Inside this radius a fast hole's rays change so quickly with latitude that each step of it is cut into pieces.
pub(super) const CLOSE_WITHIN: f64 = 2.0;
const CLOSE_LATITUDE_PIECES: u32 = 4;
/// From this spin up, the gas reaches to where frame dragging is so steep that each step between these radii is halved.
const FAST_FROM_SPIN: f64 = 0.99;
const HALVED_RADII: Range<f64> = 1.0..1.5;
/// At those spins and inside this radius, so is each step of latitude near the gas.
const HALVED_LATITUDES_WITHIN: f64 = 1.2;
/// The most grids in one blend.
pub const MOST_BLENDED: usize = 8;

const SPIN: usize = 0;
const RADIUS: usize = 1;
const LATITUDE: usize = 2;

/// A node, by how many lower values there are along each axis.
type Ranks = [usize; 3];

/// The values that nodes have along one axis.
struct LatticeAxis {
    /// By a node's index. Baked files hold indices, so new values may only be added at the end.
    values: Vec<f64>,
    /// The indices, in the order of their values.
    rising: Vec<u16>,
}

impl LatticeAxis {
    fn new(values: impl Iterator<Item = f64>) -> Self {
        let values = Vec::from_iter(values);
        let mut rising = Vec::from_iter(0..values.len() as u16);
        rising.sort_by(|&a, &b| values[usize::from(a)].total_cmp(&values[usize::from(b)]));
        Self { values, rising }
    }

    /// This axis, and after its own values the middles of its steps that lie in `range`.
    fn halved_in(&self, range: Range<f64>) -> Self {
        let middles = (1..self.values.len()).map(|rank| 0.5 * (self.value(rank - 1) + self.value(rank)));
        Self::new(self.values.iter().copied().chain(middles.filter(|middle| range.contains(middle))))
    }

    /// The value that has `rank` lower ones.
    fn value(&self, rank: usize) -> f64 {
        self.values[usize::from(self.rising[rank])]
    }

    /// The rank of the lower end of the cell that holds `value`.
    fn cell(&self, value: f64) -> usize {
        let above = self.rising.partition_point(|&index| self.values[usize::from(index)] <= value);
        above.clamp(1, self.rising.len() - 1) - 1
    }
}

/// The latitudes that nodes have at every radius.
static USUAL_LATITUDES: LazyLock<LatticeAxis> = LazyLock::new(|| {
    // Steps grow from 0.03° at the equator to 0.7°, since the near side of the disc changes on the scale of
    // the camera's height above it.
    let latitudes =
        std::iter::successors(Some(0.0), |&l: &f64| Some(l + (0.018 * l.sqrt()).clamp(0.0005, 0.0125)));
    LatticeAxis::new(latitudes.take_while(|&l| l < FRAC_PI_2 - 0.005).chain([FRAC_PI_2]))
});

/// The latitudes that nodes have close to the hole.
static CLOSE_LATITUDES: LazyLock<LatticeAxis> = LazyLock::new(|| {
    let usual = &USUAL_LATITUDES.values;
    let close = usual.windows(2).flat_map(|step| {
        let piece = (step[1] - step[0]) / f64::from(CLOSE_LATITUDE_PIECES);
        (1..CLOSE_LATITUDE_PIECES).map(move |count| step[0] + f64::from(count) * piece)
    });
    LatticeAxis::new(usual.iter().copied().chain(close))
});

/// The radii that nodes have at every spin.
static USUAL_RADII: LazyLock<LatticeAxis> = LazyLock::new(|| {
    // Steps are 2.5% of the radius, and down to a tenth of that near r = 1, where a fast hole's horizons and
    // photon orbit meet.
    LatticeAxis::new(std::iter::successors(Some(0.04), |&r: &f64| {
        (r < 1100.0).then(|| r + 0.025 * r.min(0.1 + (r - 1.0).abs()))
    }))
});

/// The lattice's values of spin, radius and latitude. Closer values blend more exactly, but a flight must then
/// trace more grids.
static AXES: LazyLock<[LatticeAxis; 3]> = LazyLock::new(|| {
    // Round spins are nodes, so that a steady spin takes no blending. Steps shrink from 0.02 toward spin 1, where
    // the horizon and the orbits change fastest. The error of a blend goes as the step squared over (1 - spin)^1.5.
    let thousandths =
        (0..800).step_by(20).chain((800..950).step_by(10)).chain((950..990).step_by(5)).chain(990..1000);
    let round = Vec::from_iter(thousandths.map(|spin| 100 * spin));
    let finer = [
        (85_000..95_000, 500),
        (95_000..97_000, 250),
        (97_000..98_000, 100),
        (98_000..99_000, 50),
        (99_000..99_800, 10),
        (99_800..99_900, 5),
    ];
    let between = finer.into_iter().flat_map(|(range, step)| range.step_by(step));
    let spins = round.iter().copied().chain(between.filter(|spin| !round.contains(spin)));
    [
        LatticeAxis::new(spins.map(|spin| f64::from(spin) / 100_000.0)),
        USUAL_RADII.halved_in(HALVED_RADII),
        CLOSE_LATITUDES.halved_in(0.0..SKIMMING_BELOW),
    ]
});

/// The values that the nodes round a station have.
fn axes_at(station: Station) -> [&'static LatticeAxis; 3] {
    let is_fast = station.spin >= FAST_FROM_SPIN;
    let latitudes = match station.radius {
        radius if is_fast && radius < HALVED_LATITUDES_WITHIN => &AXES[LATITUDE],
        radius if radius < CLOSE_WITHIN => &CLOSE_LATITUDES,
        _ => &USUAL_LATITUDES,
    };
    [&AXES[SPIN], if is_fast { &AXES[RADIUS] } else { &USUAL_RADII }, latitudes]
}

/// A station of the lattice, on or above the equator, by its indices in spin, radius and latitude.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node(pub [u16; 3]);

impl Node {
    /// Whether the indices lie within the lattice.
    pub fn exists(self) -> bool {
        self.0.iter().zip(AXES.iter()).all(|(&index, axis)| usize::from(index) < axis.values.len())
    }

    pub fn station(self) -> Station {
        let [spin, radius, latitude] =
            std::array::from_fn(|axis| AXES[axis].values[usize::from(self.0[axis])]);
        Station { spin, radius, inclination: FRAC_PI_2 - latitude }
    }
}

/// The grids that a station is blended from, with their weights.
///
/// Most stations take the corners of their tetrahedron of the lattice: one grid, and one more for each coordinate
/// that lies between nodes. Near the gas, what a camera sees is in proportion to its latitude, and a tetrahedron
/// blends such products badly. So there spin and radius are blended at each of two latitudes. Near the hole, a third
/// radius joins in with a negative weight.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct GridWeights {
    parts: [(Node, f32); MOST_BLENDED],
    count: usize,
}

impl GridWeights {
    pub fn at(station: Station) -> Self {
        let place = [station.spin, station.radius, FRAC_PI_2 - station.northern().inclination];
        let (mut weights, axes) = (Self::default(), axes_at(station));
        let ranks: Ranks = std::array::from_fn(|axis| axes[axis].cell(place[axis]));
        let node_value = |axis: usize, step: usize| axes[axis].value(ranks[axis] + step);
        let share_at = |axis: usize, value: f64| {
            // Grids hold 1/r, so that is what must blend to the camera's own.
            let scaled = |value: f64| if axis == RADIUS { value.recip() } else { value };
            (scaled(value) - scaled(node_value(axis, 0)))
                / (scaled(node_value(axis, 1)) - scaled(node_value(axis, 0)))
        };
        let shares = [SPIN, RADIUS, LATITUDE].map(|axis| share_at(axis, place[axis]).clamp(0.0, 1.0));
        let takes_three_radii = node_value(RADIUS, 0) < PARABOLA_WITHIN;
        let is_skimming = node_value(RADIUS, 0) < SKIMMING_WITHIN && node_value(LATITUDE, 0) < SKIMMING_BELOW;
        let mut add = |ranks: Ranks, weight: f64| {
            weights.add(Node(std::array::from_fn(|axis| axes[axis].rising[ranks[axis]])), weight);
        };
        let third = takes_three_radii.then(|| share_at(RADIUS, node_value(RADIUS, 2)));

        if takes_three_radii || is_skimming {
            for (step, part) in [1.0 - shares[LATITUDE], shares[LATITUDE]].into_iter().enumerate() {
                let ranks = [ranks[SPIN], ranks[RADIUS], ranks[LATITUDE] + step];
                simplex(ranks, [shares[SPIN], shares[RADIUS], 0.0], third, part, &mut add);
            }
        } else {
            simplex(ranks, shares, None, 1.0, &mut add);
        }
        weights
    }

    fn add(&mut self, node: Node, weight: f64) {
        let index = self.nodes().position(|own| own == node).unwrap_or(self.count);
        self.parts[index] = (node, self.parts[index].1 + weight as f32);
        self.count = self.count.max(index + 1);
    }

    /// The weights, in the order of [`Self::parts`], for the `u` of a ray's first crossing.
    ///
    /// A wide disc can be just under a camera that is blended from a tetrahedron. There `u` changes as the product of
    /// the camera's 1/r and its latitude, and these weights shift the latitude so that the product is right.
    pub fn for_nearby_gas(&self, camera: Station) -> [f32; MOST_BLENDED] {
        let mut weights = self.parts.map(|(_, weight)| weight);
        let latitude = |station: Station| FRAC_PI_2 - station.northern().inclination;
        let height = |station: Station| latitude(station) / station.radius;
        let blended: f64 =
            self.parts().iter().map(|(node, weight)| f64::from(*weight) * height(node.station())).sum();
        let is_above = |low: Node, high: Node| high.0 == [low.0[SPIN], low.0[RADIUS], low.0[LATITUDE] + 1];
        let mut pairs = (0..self.count).flat_map(|low| (0..self.count).map(move |high| [low, high]));
        if let Some([low, high]) = pairs.find(|&[low, high]| is_above(self.parts[low].0, self.parts[high].0))
        {
            let rise = height(self.parts[high].0.station()) - height(self.parts[low].0.station());
            let shift = ((height(camera) - blended) / rise) as f32;
            (weights[low], weights[high]) = (weights[low] - shift, weights[high] + shift);
        }
        weights
    }

    pub fn parts(&self) -> &[(Node, f32)] {
        &self.parts[..self.count]
    }

    pub fn nodes(self) -> impl Iterator<Item = Node> {
        self.parts.into_iter().take(self.count).map(|(node, _)| node)
    }
}

/// Adds `part` of the blend at these `shares` of the way across the cell whose lowest corner has these `ranks`.
/// `third` is the share at which the next radius lies, if the blend is to follow the parabola through that.
fn simplex(
    mut ranks: Ranks,
    shares: [f64; 3],
    third: Option<f64>,
    part: f64,
    mut add: impl FnMut(Ranks, f64),
) {
    if part <= NEGLIGIBLE {
        return;
    }
    let mut steps = [SPIN, RADIUS, LATITUDE].map(|axis| (shares[axis], axis));
    steps.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut left = 1.0;
    for (share, axis) in steps {
        if left - share > NEGLIGIBLE {
            add(ranks, part * (left - share));
            left = share;
        }
        if let Some(third) = third.filter(|_| axis == RADIUS && share.min(1.0 - share) > NEGLIGIBLE) {
            // Newton's form of the parabola: the line, and this many times the second divided difference.
            let bend = part * share * (share - 1.0) / third;
            for (step, weight) in [1.0, -third / (third - 1.0), 1.0 / (third - 1.0)].into_iter().enumerate() {
                add([ranks[SPIN], ranks[RADIUS] + step, ranks[LATITUDE]], bend * weight);
            }
        }
        ranks[axis] += 1;
    }
    if left > NEGLIGIBLE {
        add(ranks, part * left);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weights_sum_to_one_and_give_the_station_back() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..2000 {
            let inclination = 2.0 * FRAC_PI_2 * random.f64();
            let station =
                Station { spin: 0.999 * random.f64(), radius: 0.2 * 5000f64.powf(random.f64()), inclination };
            let mean = |of: &dyn Fn(Station) -> f64| -> f64 {
                GridWeights::at(station)
                    .parts()
                    .iter()
                    .map(|(node, weight)| of(node.station()) * f64::from(*weight))
                    .sum()
            };
            assert!((mean(&|_| 1.0) - 1.0).abs() < 2e-6);
            assert!((mean(&|s| s.spin) - station.spin).abs() < 1e-5);
            assert!((mean(&|s| 1.0 / s.radius) * station.radius - 1.0).abs() < 1e-5);
            assert!((mean(&|s| s.inclination) - station.northern().inclination).abs() < 1e-5);
        }
    }

    #[test]
    fn near_the_hole_the_square_of_the_nearness_and_its_product_with_the_latitude_blend_exactly() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..500 {
            let station = Station {
                spin: random.f64() * 0.999,
                radius: 1.0 + 3.0 * random.f64(),
                inclination: FRAC_PI_2 * random.f64(),
            };
            let square = |node: Node| {
                let nearer = station.radius / node.station().radius - 1.0;
                nearer * (nearer + node.station().inclination - station.inclination)
            };
            let weights = GridWeights::at(station);
            let error: f64 =
                weights.parts().iter().map(|&(node, weight)| f64::from(weight) * square(node)).sum();
            assert!(error.abs() < 1e-8, "{station:?}: {error}");
        }
    }

    #[test]
    fn latitudes_are_four_times_as_close_only_near_the_hole() {
        let gap = |radius: f64| {
            let weights = GridWeights::at(Station { spin: 0.9, radius, inclination: 1.0 });
            let distances = weights.parts().iter().map(|(node, _)| node.station().inclination - 1.0);
            distances.clone().fold(0.0, f64::max) - distances.fold(0.0, f64::min)
        };
        assert!((gap(2.1) - 0.0125).abs() < 1e-12 && (gap(1.9) - 0.0125 / 4.0).abs() < 1e-12);
    }

    #[test]
    fn the_nodes_of_the_first_release_keep_their_indices() {
        let spins = [0, 39, 40, 55, 63, 72].map(|index| Node([index, 0, 0]).station().spin);
        assert_eq!(spins, [0.0, 0.78, 0.8, 0.95, 0.99, 0.999]);
        let radii = [0, 1, 2].map(|index| Node([0, index, 0]).station().radius);
        assert!(radii.iter().zip([0.04, 0.041, 0.042025]).all(|(ours, its)| (ours - its).abs() < 1e-12));
        assert!(AXES[RADIUS].values.starts_with(&USUAL_RADII.values));
        assert!(AXES[LATITUDE].values.starts_with(&CLOSE_LATITUDES.values));
    }

    #[test]
    fn a_round_spin_on_the_equator_takes_two_grids() {
        for spin in [0.0, 0.6, 0.9, 0.998, 0.999] {
            assert_eq!(
                GridWeights::at(Station { spin, radius: 7.0, inclination: FRAC_PI_2 }).parts().len(),
                2
            );
        }
    }
}
