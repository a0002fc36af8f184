//! Evenly spaced values.

/// Evenly spaced values, with both ends. The last is exactly `to`.
pub(crate) fn linspace(from: f64, to: f64, points: usize) -> Vec<f64> {
    (0..points).map(|index| linspace_point(from, to, points, index)).collect()
}

/// One of those values.
#[inline]
pub(crate) fn linspace_point(from: f64, to: f64, points: usize, index: usize) -> f64 {
    if index + 1 == points {
        return to;
    }
    from + (to - from) * (index as f64 / (points - 1) as f64)
}
