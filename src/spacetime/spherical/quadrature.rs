//! Gauss and Legendre's rule of six points.

use std::ops::Range;

/// The positive nodes on -1 to 1, with their weights.
const NODES: [(f64, f64); 3] = [
    (0.238_619_186_083_196_9, 0.467_913_934_572_691),
    (0.661_209_386_466_264_5, 0.360_761_573_048_138_6),
    (0.932_469_514_203_152, 0.171_324_492_379_170_3),
];

/// The integral of a smooth function, in equal panels that are no wider than `widest`.
pub fn integral(Range { start, end }: Range<f64>, widest: f64, function: impl Fn(f64) -> f64) -> f64 {
    let panels = ((end - start) / widest).ceil();
    let half = 0.5 * (end - start) / panels;
    let panel = |index: u32| {
        let middle = start + half * f64::from(2 * index + 1);
        let pair = |(node, weight): (f64, f64)| {
            weight * (function(middle - half * node) + function(middle + half * node))
        };
        half * NODES.into_iter().map(pair).sum::<f64>()
    };
    (0..panels as u32).map(panel).sum()
}
