//! Hand estimates of the first bending frequency, in rad/s, from masses and their sags.

/// One mass on a light spring or shaft: `sqrt(g / sag)`.
pub fn from_sag(gravity: f64, sag: f64) -> f64 {
    (gravity / sag).sqrt()
}

/// A uniform pinned shaft under its own weight: `sqrt(5 g / (4 sag))`, 0.7 % below the exact value.
pub fn uniform_shaft(gravity: f64, sag: f64) -> f64 {
    from_sag(gravity, 0.8 * sag)
}

/// Rayleigh's upper bound, from each mass and its sag under all the weights together.
pub fn rayleigh(gravity: f64, masses_and_sags: &[(f64, f64)]) -> f64 {
    let moment = |power: i32| {
        masses_and_sags.iter().map(|(mass, sag)| mass * sag.abs().powi(power)).sum::<f64>()
    };
    from_sag(gravity, moment(2) / moment(1))
}

/// Dunkerley's lower bound, from the sag of each mass under its own weight alone.
pub fn dunkerley(gravity: f64, own_sags: &[f64]) -> f64 {
    from_sag(gravity, own_sags.iter().sum())
}
