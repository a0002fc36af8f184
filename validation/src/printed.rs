//! A value as a teaching text prints it, and whether ours rounds to it.

/// Why the text and its own formula, which the reference evaluates, disagree in the last digits.
pub const ROUNDED_ON_THE_WAY: &str = "The text's own formula and inputs give our value.";
pub const CUT_OFF: &str = "The digits are cut off, not rounded.";

pub struct Printed {
    pub text: String,
    /// What is known of the cause, if it differs from ours.
    pub remark: Option<String>,
}

/// A number, and half a unit of its last digit.
fn with_rounding(text: &str) -> (f64, f64) {
    let decimals = text.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    (text.parse().unwrap_or(f64::NAN), 0.5 / 10.0_f64.powi(decimals as i32))
}

impl Printed {
    /// The middle and the half-width of the values that the text stands for.
    fn interval(&self) -> (f64, f64) {
        if let Some((low, high)) = self.text.split_once(" to ") {
            let [low, high] = [low, high].map(|end| with_rounding(end).0);
            ((low + high) / 2.0, (high - low) / 2.0)
        } else if let Some((above, below)) = self.text.split_once('/') {
            let fraction = with_rounding(above).0 / with_rounding(below).0;
            (fraction, 1e-9 * fraction)
        } else if let Some(percent) = self.text.strip_suffix(" %") {
            let (value, rounding) = with_rounding(percent);
            (value / 100.0, rounding / 100.0)
        } else {
            with_rounding(&self.text)
        }
    }

    pub fn agrees(&self, ours: f64) -> bool {
        let (middle, half_width) = self.interval();
        (ours - middle).abs() <= half_width
    }

    /// By how much ours lies above it, or above the middle of a range, in percent.
    pub fn difference_percent(&self, ours: f64) -> f64 {
        100.0 * (ours / self.interval().0 - 1.0)
    }

    /// A difference needs a remark, and a remark needs a difference.
    pub fn is_accounted_for(&self, ours: f64) -> bool {
        self.difference_percent(ours).is_finite() && self.agrees(ours) == self.remark.is_none()
    }
}

#[test]
fn a_value_agrees_only_within_its_rounding_or_its_range() {
    for (text, inside, outside) in [
        ("7.866", 7.8656, 7.8654),
        ("-205", -205.4, -206.0),
        ("0.46 to 0.48", 0.479, 0.517),
        ("94 %", 0.9375, 0.93),
        ("1/3", 1.0 / 3.0, 0.333),
    ] {
        let printed = Printed { text: text.to_owned(), remark: None };
        assert!(printed.is_accounted_for(inside) && !printed.is_accounted_for(outside), "{text}");
    }
}
