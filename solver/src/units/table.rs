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

    /// Whether a unit of dimension `given` serves for a quantity of this one. "Per radian" may be left
    /// out: N*m is understood as a torsional stiffness.
    pub fn accepts(self, given: Self) -> bool {
        given == self || (self.angle < 0 && given == Self { angle: 0, ..self })
    }
}

/// A size in SI, and its dimension.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unit {
    pub size: f64,
    pub dimension: Dimension,
}

impl Unit {
    pub const ONE: Self = Self { size: 1.0, dimension: Dimension::new([0; 4]) };

    /// This unit times a power of another.
    pub fn times(self, other: Self, power: i32) -> Self {
        let [own, others] = [self.dimension, other.dimension];
        let dimension = Dimension {
            mass: own.mass + others.mass * power,
            length: own.length + others.length * power,
            time: own.time + others.time * power,
            angle: own.angle + others.angle * power,
        };
        Self { size: self.size * other.size.powi(power), dimension }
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
        ("um µm μm micron microns", 1e-6), ("nm", 1e-9), ("in inch inches \" ″ ” ''", INCH),
        ("ft foot feet ′", FOOT), ("mil mils thou", 1e-3 * INCH), ("uin µin μin", 1e-6 * INCH)]),
    ([0, 3, 0, 0], &[("L l", 1e-3), ("mL ml cc", 1e-6)]),
    ([0, 1, -1, 0], &[("mph", 5280.0 * FOOT / 3600.0), ("kph", 1.0 / 3.6), ("ips", INCH)]),
    ([1, 0, 0, 0], &[("kg kgs", 1.0), ("g gm", 1e-3), ("mg", 1e-6), ("t tonne tonnes", 1e3),
        ("lb lbm lbs pound pounds", POUND), ("oz ounce ounces", POUND / 16.0),
        ("slug slugs", POUND_FORCE / FOOT)]),
    ([0, 0, 1, 0], &[("s sec secs", 1.0), ("ms msec", 1e-3), ("us µs μs", 1e-6),
        ("min mins minute minutes", 60.0), ("h hr hrs hour hours", 3600.0)]),
    ([0, 0, 0, 1], &[("rad rads", 1.0), ("mrad", 1e-3), ("urad µrad μrad", 1e-6),
        ("deg degs degree degrees ° º", PI / 180.0), ("arcmin", PI / 10_800.0), ("arcsec", PI / 648_000.0),
        ("rev revs revolution revolutions", TAU)]),
    ([0, 0, -1, 1], &[("Hz rps cps", TAU), ("kHz", 1e3 * TAU), ("rpm cpm", TAU / 60.0), ("krpm", TAU / 0.06)]),
    ([1, 1, -2, 0], &[("N", 1.0), ("mN", 1e-3), ("daN", 10.0), ("kN", 1e3), ("MN", 1e6), ("GN", 1e9),
        ("kgf kp", GRAVITY), ("gf", 1e-3 * GRAVITY), ("tf", 1e3 * GRAVITY), ("lbf", POUND_FORCE),
        ("ozf", POUND_FORCE / 16.0), ("kip kips klbf", 1e3 * POUND_FORCE)]),
    ([1, -1, -2, 0], &[("Pa", 1.0), ("mPa", 1e-3), ("hPa mbar", 1e2), ("kPa", 1e3), ("MPa Mpa MPA", 1e6),
        ("GPa", 1e9), ("bar bars", 1e5), ("atm", 101_325.0), ("psi", PSI), ("ksi kpsi", 1e3 * PSI),
        ("Mpsi Msi", 1e6 * PSI)]),
    ([1, 2, -2, 0], &[("J", 1.0), ("kJ", 1e3)]),
    ([1, 2, -3, 0], &[("W", 1.0), ("kW", 1e3), ("MW", 1e6), ("CV PS", 75.0 * GRAVITY),
        ("hp bhp horsepower", 550.0 * FOOT * POUND_FORCE)]),
    ([1, -1, -1, 0], &[("cP", 1e-3), ("reyn reyns", PSI), ("ureyn µreyn μreyn microreyn microreyns", 1e-6 * PSI)]),
    ([0, 2, -1, 0], &[("cSt", 1e-6)]),
];

/// Units whose case carries no meaning, unlike that of `mN` and `MN`.
const ANY_CASE: &str = "Hz kHz rpm cpm rps rad deg psi ksi hp CV lbf lb lbs lbm kgf kg oz in ft GPa kPa kN kW \
    bar cP cSt sec min inch inches foot feet mil mils micron microns degree degrees pound pounds";

/// Names that take a prefix and a plural, in any case, with the units that they stand for.
#[rustfmt::skip]
const NAMES: [(&str, &str); 15] = [
    ("metre", "m"), ("meter", "m"), ("gram", "g"), ("gramme", "g"), ("second", "s"), ("radian", "rad"),
    ("hertz", "Hz"), ("newton", "N"), ("pascal", "Pa"), ("joule", "J"), ("watt", "W"), ("litre", "L"),
    ("liter", "L"), ("centipoise", "cP"), ("centistoke", "cSt"),
];
#[rustfmt::skip]
const PREFIXES: [(&str, f64); 8] = [
    ("", 1.0), ("nano", 1e-9), ("micro", 1e-6), ("milli", 1e-3), ("centi", 1e-2), ("kilo", 1e3),
    ("mega", 1e6), ("giga", 1e9),
];

/// Whole units, in any case, whose parts mean something else or nothing alone. Rating plates have the
/// first in several languages.
const PHRASES: [(&str, &str); 3] = [
    (
        "r/min u/min tr/min t/min giri/min obr/min ot/min об/мин c/min cycles/min r.p.m. r.p.m upm",
        "rpm",
    ),
    ("r/s u/s tr/s c/s cycles/s", "Hz"),
    ("gm", "g*m"),
];

/// Symbols that data sheets run together with others, as in `kgm2`, `MNs` and `inlbf`.
const LEADING: &str =
    "kg g mg t lb lbm oz slug N mN daN kN MN GN kgf kp gf tf lbf ozf kip Pa mPa in ft";
const FOLLOWING: &str = "mm cm um µm μm m in ft sec s lbf lb ozf oz";

fn entries() -> impl Iterator<Item = (&'static str, Unit)> {
    FAMILIES.iter().flat_map(|(powers, units)| {
        let dimension = Dimension::new(*powers);
        units.iter().flat_map(move |&(names, size)| {
            names.split(' ').map(move |name| (name, Unit { size, dimension }))
        })
    })
}

/// The spellings that may be offered for a misspelt unit.
pub(super) fn names() -> impl Iterator<Item = String> {
    let long = PREFIXES
        .iter()
        .flat_map(|(prefix, _)| NAMES.iter().map(move |(name, _)| format!("{prefix}{name}")));
    let joined = ["Nm", "kNm", "Nmm", "Ns", "Nms", "kgm", "gmm", "mPas"];
    entries().map(|(name, _)| name).chain(joined).map(str::to_owned).chain(long)
}

fn symbol(word: &str) -> Option<Unit> {
    static UNITS: LazyLock<HashMap<&str, Unit>> = LazyLock::new(|| entries().collect());
    let in_any_case = || ANY_CASE.split(' ').find(|name| name.eq_ignore_ascii_case(word));
    UNITS.get(word).or_else(|| UNITS.get(in_any_case()?)).copied()
}

/// The unit with this symbol or name.
pub(super) fn find(word: &str) -> Option<Unit> {
    symbol(word).or_else(|| {
        let word = word.to_lowercase();
        PREFIXES.iter().find_map(|&(prefix, multiple)| {
            let rest = word.strip_prefix(prefix)?;
            let singular = rest.strip_suffix('s').unwrap_or(rest);
            let unit = symbol(NAMES.iter().find(|(name, _)| *name == singular)?.1)?;
            Some(Unit { size: multiple * unit.size, ..unit })
        })
    })
}

/// One of [`PHRASES`] in the usual symbols.
pub(super) fn spelt_out(text: &str) -> Option<&'static str> {
    let text = text.to_lowercase();
    PHRASES.iter().find(|(phrases, _)| phrases.split(' ').any(|own| own == text)).map(|own| own.1)
}

/// Two or three symbols with nothing between them: the product of the leading ones, and the last.
pub(super) fn run_together(word: &str) -> Option<(Unit, Unit)> {
    let following = |word: &str| FOLLOWING.split(' ').find(|own| *own == word).and_then(symbol);
    let leading = |word: &str| {
        let is_any_case = |own: &str| ANY_CASE.split(' ').any(|name| name == own);
        let matches =
            |own: &&str| *own == word || (own.eq_ignore_ascii_case(word) && is_any_case(own));
        LEADING.split(' ').find(matches).and_then(symbol)
    };
    fn cuts(word: &str) -> impl Iterator<Item = (&str, &str)> {
        word.char_indices().skip(1).map(|(at, _)| word.split_at(at))
    }
    let two =
        |word: &str| cuts(word).find_map(|(head, tail)| Some((leading(head)?, following(tail)?)));
    two(word).or_else(|| {
        cuts(word).find_map(|(head, tail)| {
            let (first, second) = two(head)?;
            Some((first.times(second, 1), following(tail)?))
        })
    })
}
