//! The size of a vector, for the inner loop of a time step.

/// So many maxima are kept apart, so that each comparison need not wait for the last.
const PARTIAL_MAXIMA: usize = 4;

/// The largest magnitude among some numbers. A NaN is passed over.
pub(crate) fn largest_magnitude(values: &[f64]) -> f64 {
    let higher = |most: f64, value: f64| if value.abs() > most { value.abs() } else { most };
    let (chunks, rest) = values.as_chunks::<PARTIAL_MAXIMA>();
    let mut maxima = [0.0; PARTIAL_MAXIMA];
    for chunk in chunks {
        for (most, &value) in maxima.iter_mut().zip(chunk) {
            *most = higher(*most, value);
        }
    }
    maxima.iter().chain(rest).copied().fold(0.0, higher)
}
