use super::*;
use crate::testing::{assert_close, seeded};
use proptest::prelude::*;

fn si<Q: FromStr<Err = Error> + Into<f64>>(text: &str) -> f64 {
    text.parse::<Q>().unwrap().into()
}

/// Factors from NIST Special Publication 811, to the seven digits that it prints.
#[test]
fn conversions_match_published_factors() {
    for (ours, published) in [
        (si::<Pressure>("1 psi"), 6.894_757e3),
        (si::<Pressure>("1 kgf/cm^2"), 9.806_65e4),
        (si::<Power>("1 CV"), 7.354_988e2),
        (si::<Power>("1 hp"), 7.456_999e2),
        (si::<Stiffness>("1 lbf/in"), 1.751_268e2),
        (si::<Inertia>("1 lb*in^2"), 2.926_397e-4),
        (si::<Inertia>("1 lbf*in*s^2"), 1.129_848e-1),
        (si::<Density>("1 lb/in^3"), 2.767_990e4),
        (si::<Mass>("1 slug"), 1.459_390e1),
        (si::<Speed>("1 rpm"), 1.047_197_6e-1),
        (si::<AngularStiffness>("1 N*m/deg"), 57.295_78),
    ] {
        assert_close(ours, published, 3e-7);
    }
}

#[test]
fn common_spellings_agree() {
    for text in ["50mm", " 5,0 cm", "0,050 m", "5e4 µm", "+.05", "50\u{a0}mm"] {
        assert_close(si::<Length>(text), 0.05, 1e-15);
    }
    for text in ["2 kg·m²", "2 kg m2", "2 kg-m**2", "2 kg.m^2", "2 N*m*s^2"] {
        assert_close(si::<Inertia>(text), 2.0, 1e-15);
    }
    for text in ["3000 RPM", "50 hz", "3000 rev/min"] {
        assert_close(si::<Speed>(text), 100.0 * std::f64::consts::PI, 1e-15);
    }
    assert_close(si::<Viscosity>("1 kg/(m*s)"), si::<Viscosity>("1 kg m^-1 s⁻¹"), 1e-15);
}

#[test]
fn ambiguous_text_is_refused() {
    for text in
        ["3000", "1,500 rpm", "50 1/s", "1 500 rpm", "3000 min^-1", "nan rpm", "1e99 Hz", ""]
    {
        assert!(text.parse::<Speed>().is_err(), "{text}");
    }
    assert!("1 N/m*s".parse::<Damping>().is_err());
    assert!("1 lb/in".parse::<Stiffness>().unwrap_err().to_string().contains("lbf"));
}

proptest! {
    #![proptest_config(seeded(2000))]
    #[test]
    fn any_text_gives_a_finite_value_or_an_error(text in "[-0-9.,e−]{0,6} ?[mkgNs/*^()0-9²µ°. -]{0,12}") {
        prop_assert!(text.parse::<Length>().map_or(true, |length| length.0.is_finite()));
    }
}
