//! The units that are known, with their exact definitions.

use std::collections::HashMap;
use std::f64::consts::{PI, TAU};
use std::sync::LazyLock;

/// Powers of the base quantities. Angle counts as one, so that `1/s` is not mistaken for `rad/s`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Dimension {
    mass: i32,
    length: i32,
    time: i32,
    pub angle: i32,
}

impl Dimension {
    pub const fn new([mass, length, time, angle]: [i32; 4]) -> Self {
        Self { mass, length, time, angle }
    }

    pub fn multiply(&mut self, other: Self, power: i32) {
        self.mass += other.mass * power;
        self.length += other.length * power;
        self.time += other.time * power;
        self.angle += other.angle * power;
    }
}

/// Standard gravity, in m/s^2.
pub(crate) const GRAVITY: f64 = 9.80665;
const INCH: f64 = 0.0254;
const FOOT: f64 = 12.0 * INCH;
const POUND: f64 = 0.453_592_37;
const POUND_FORCE: f64 = POUND * GRAVITY;
const PSI: f64 = POUND_FORCE / (INCH * INCH);

type Family = ([i32; 4], &'static [(&'static str, f64)]);

/// Each entry lists the spellings of one unit, separated by spaces.
#[rustfmt::skip]
const FAMILIES: &[Family] = &[
    ([0, 1, 0, 0], &[("m", 1.0), ("km", 1e3), ("dm", 0.1), ("cm", 1e-2), ("mm", 1e-3),
        ("um µm μm micron microns", 1e-6), ("nm", 1e-9), ("in inch inches", INCH), ("ft foot feet", FOOT),
        ("mil mils thou", 1e-3 * INCH)]),
    ([0, 3, 0, 0], &[("L l", 1e-3), ("mL ml", 1e-6)]),
    ([0, 1, -1, 0], &[("mph", 5280.0 * FOOT / 3600.0)]),
    ([1, 0, 0, 0], &[("kg Kg", 1.0), ("g", 1e-3), ("mg", 1e-6), ("t tonne", 1e3), ("lb lbm lbs", POUND),
        ("oz", POUND / 16.0), ("slug", POUND_FORCE / FOOT)]),
    ([0, 0, 1, 0], &[("s sec", 1.0), ("ms", 1e-3), ("us µs μs", 1e-6), ("min", 60.0), ("h", 3600.0)]),
    ([0, 0, 0, 1], &[("rad", 1.0), ("mrad", 1e-3), ("urad µrad μrad", 1e-6),
        ("deg degree degrees ° º", PI / 180.0), ("rev", TAU)]),
    ([0, 0, -1, 1], &[("Hz rps", TAU), ("kHz", 1e3 * TAU), ("rpm cpm", TAU / 60.0), ("krpm", TAU / 0.06)]),
    ([1, 1, -2, 0], &[("N", 1.0), ("mN", 1e-3), ("daN", 10.0), ("kN", 1e3), ("MN", 1e6), ("GN", 1e9),
        ("kgf Kgf kp", GRAVITY), ("tf", 1e3 * GRAVITY), ("lbf", POUND_FORCE), ("kip klbf", 1e3 * POUND_FORCE)]),
    ([1, -1, -2, 0], &[("Pa", 1.0), ("mPa", 1e-3), ("kPa", 1e3), ("MPa", 1e6), ("GPa", 1e9), ("bar", 1e5),
        ("atm", 101_325.0), ("psi", PSI), ("ksi", 1e3 * PSI), ("Mpsi Msi", 1e6 * PSI)]),
    ([1, 2, -2, 0], &[("J Nm", 1.0), ("Nmm", 1e-3), ("kJ kNm", 1e3), ("MNm", 1e6)]),
    ([1, 2, -3, 0], &[("W", 1.0), ("kW", 1e3), ("MW", 1e6), ("CV PS", 75.0 * GRAVITY),
        ("hp", 550.0 * FOOT * POUND_FORCE)]),
    ([1, -1, -1, 0], &[("cP", 1e-3), ("reyn", PSI), ("ureyn µreyn μreyn", 1e-6 * PSI)]),
    ([1, 1, -1, 0], &[("Ns", 1.0), ("kNs", 1e3)]),
    ([1, 2, -1, 0], &[("Nms", 1.0), ("kNms", 1e3)]),
];

/// Units whose case carries no meaning, unlike that of `mN` and `MN`.
const ANY_CASE: &str =
    "Hz kHz rpm cpm rps rad deg psi ksi hp CV lbf lb kgf kg in ft GPa kPa kN kW bar";

fn entries() -> impl Iterator<Item = (&'static str, f64, Dimension)> {
    FAMILIES.iter().flat_map(|(powers, units)| {
        units.iter().flat_map(move |(names, factor)| {
            names.split(' ').map(move |name| (name, *factor, Dimension::new(*powers)))
        })
    })
}

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    entries().map(|(name, ..)| name)
}

pub(super) fn find(word: &str) -> Option<(f64, Dimension)> {
    static UNITS: LazyLock<HashMap<&str, (f64, Dimension)>> = LazyLock::new(|| {
        entries().map(|(name, factor, dimension)| (name, (factor, dimension))).collect()
    });
    UNITS
        .get(word)
        .or_else(|| UNITS.get(ANY_CASE.split(' ').find(|name| name.eq_ignore_ascii_case(word))?))
        .copied()
}
