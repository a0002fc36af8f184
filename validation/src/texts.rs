//! The closed forms and worked examples on frequencies in the teaching texts.

use std::f64::consts::PI;

use crate::beams::{DENSITY, GRAVITY, SHEAR, YOUNG, beam_frequency, second_moment};
use crate::printed::{CUT_OFF, ROUNDED_ON_THE_WAY};
use crate::row::{Basis, Section, bisect};

const LECTURE: &str = "Lecture on shaft frequencies";
pub const DESIGN: &str = "Text on torsion and shaft design";
pub const BOOK: &str = "Vibraciones Mecánicas II";

const MODULUS: &str = "The lecture's modulus is illegible, and 206 GPa is assumed.";

/// The lecture's shaft: pinned, 5.5 m by 50 mm, with two masses.
const SPAN: f64 = 5.5;
const MASSES: [(f64, f64); 2] = [(225.0, 2.5), (135.0, 4.0)];

/// The first root of `det(I - w^2 A M)`, for receptances `A` at the two masses.
fn two_mass_frequency(upper: f64, receptance: impl Fn(f64, f64, f64) -> f64) -> f64 {
    bisect(1.0, upper, |w| {
        let entry = |i: usize, j: usize| {
            f64::from(i == j) - w * w * receptance(MASSES[i].1, MASSES[j].1, w) * MASSES[j].0
        };
        entry(0, 0) * entry(1, 1) - entry(0, 1) * entry(1, 0)
    })
}

fn lecture(section: &mut Section) {
    let stiffness = 206e9 * second_moment(0.05);
    let influence = |x: f64, at: f64| {
        let (left, right) = (x.min(at), SPAN - x.max(at));
        left * right * (SPAN * SPAN - left * left - right * right) / (6.0 * SPAN * stiffness)
    };
    let sags = MASSES
        .map(|(_, x)| MASSES.iter().map(|(mass, at)| 9.81 * mass * influence(x, *at)).sum::<f64>());
    let moment = |power: i32| {
        MASSES.iter().zip(sags).map(|((mass, _), sag)| mass * sag.powi(power)).sum::<f64>()
    };
    let own: f64 = MASSES.iter().map(|(mass, at)| mass * influence(*at, *at)).sum();
    let run = section.run(&format!("{LECTURE}; influence coefficients"), "texts/two_masses");
    section
        .add("sag of 225 kg, m", sags[0], -run.get("1/probes/0/y_m"), 1e-9)
        .printed("0.170822")
        .differs(MODULUS);
    section
        .add("sag of 135 kg, m", sags[1], -run.get("1/probes/1/y_m"), 1e-9)
        .printed("0.132019")
        .differs(MODULUS);
    section
        .add(
            "Rayleigh, rad/s",
            (9.81 * moment(1) / moment(2)).sqrt(),
            run.rad_s("0/rayleigh_hz"),
            1e-9,
        )
        .printed("7.866");
    section.add(
        "first mode, rad/s",
        two_mass_frequency(9.0, |x, at, _| influence(x, at)),
        run.rad_s("0/finite_element_hz"),
        1e-9,
    );
    section.add("Dunkerley, rad/s", own.sqrt().recip(), run.rad_s("0/dunkerley_hz"), 1e-9);

    // The lecture asks what the shaft's own mass does, and leaves it open.
    let run = section
        .run(&format!("{LECTURE}; sine series of the receptances"), "texts/two_masses_and_shaft");
    let per_length = 7800.0 * crate::beams::area(0.05);
    let receptance = |x: f64, at: f64, w: f64| {
        let term = |k: f64| {
            2.0 / SPAN * (k * x).sin() * (k * at).sin()
                / (stiffness * k.powi(4) - per_length * w * w)
        };
        (1..2000).map(|n| term(f64::from(n) * PI / SPAN)).sum()
    };
    section
        .add(
            "mass of the shaft, kg",
            per_length * SPAN,
            run.all("1/reactions/*/y_n").iter().sum::<f64>() / 9.81 - 360.0,
            1e-9,
        )
        .printed("84.234");
    section.add(
        "first mode with that mass, rad/s",
        two_mass_frequency(9.0, receptance),
        run.rad_s("0/finite_element_hz"),
        1e-6,
    );
}

pub fn bending() -> Section {
    let mut section = Section::new("Bending frequencies in the texts");
    lecture(&mut section);
    let run = section.run(DESIGN, "texts/given_sags");
    section.basis(Basis::Consistency);
    let rayleigh = |[m1, m2]: [f64; 2], [y1, y2]: [f64; 2]| {
        (9.8 * (m1 * y1 + m2 * y2) / (m1 * y1 * y1 + m2 * y2 * y2)).sqrt()
    };
    section
        .add(
            "gear and pulley, Rayleigh, rad/s",
            rayleigh([20.0, 40.0], [31e-6, 76e-6]),
            run.rad_s("0/rayleigh_hz"),
            1e-9,
        )
        .printed("378.58");
    section
        .add(
            "56 and 24 kg, Rayleigh, rad/s",
            rayleigh([56.0, 24.0], [7.112e-6, 18.288e-6]),
            run.rad_s("1/rayleigh_hz"),
            1e-9,
        )
        .printed("869.2");
    section
        .add(
            "56 kg alone, rad/s",
            (9.8_f64 / 7.112e-6).sqrt(),
            run.rad_s("1/masses/0/alone_hz"),
            1e-9,
        )
        .printed("1173.86");
    section
        .add(
            "24 kg alone, rad/s",
            (9.8_f64 / 18.288e-6).sqrt(),
            run.rad_s("1/masses/1/alone_hz"),
            1e-9,
        )
        .printed("2824.05")
        .differs(ROUNDED_ON_THE_WAY);
    section
        .add("Dunkerley, rad/s", (9.8_f64 / 25.4e-6).sqrt(), run.rad_s("1/dunkerley_hz"), 1e-9)
        .printed("1083.95")
        .differs("It follows from the value above. A lower bound cannot exceed Rayleigh's 869.2.");

    let run = section.run(DESIGN, "beams/pinned");
    section.add(
        "sqrt(5g / 4 sag) over the exact frequency",
        96.0_f64.sqrt() / (PI * PI),
        run.rad_s("1/sag/uniform_shaft_hz") / beam_frequency(PI),
        1e-9,
    );
    section.cite(BOOK);
    section
        .add(
            "third mode over the first, n^2",
            9.0,
            run.get("0/modes/4/natural_hz") / run.get("0/modes/0/natural_hz"),
            1e-4,
        )
        .printed("9");
    section
        .add(
            "share of a pinned beam's mass, 17/35",
            17.0 / 35.0,
            run.get("1/equivalent_mass/shaft_share"),
            1e-9,
        )
        .printed("0.5");
    let run = section.run(BOOK, "beams/cantilever");
    section
        .add(
            "share of a cantilever's mass, 33/140",
            33.0 / 140.0,
            run.get("1/equivalent_mass/shaft_share"),
            1e-9,
        )
        .printed("0.23")
        .differs(CUT_OFF);
    let run = section.run(BOOK, "texts/bar_fixed_free");
    section
        .add(
            "share of a spring's own inertia",
            1.0 / 3.0,
            run.get("2/equivalent_mass/shaft_share"),
            1e-9,
        )
        .printed("1/3");

    let run = section.run(BOOK, "texts/one_disk");
    let stiffness = 48.0 * YOUNG * second_moment(0.03);
    section.add("k = 48EI/L^3, N/m", stiffness, 1.0 / run.get("1/probes/0/y_m"), 1e-9);
    section.add(
        "critical speed sqrt(k/m), rad/s",
        (stiffness / 20.0).sqrt(),
        run.rad_s("0/finite_element_hz"),
        1e-9,
    );
    section.add(
        "sqrt(g/sag), rad/s",
        (GRAVITY / (20.0 * GRAVITY / stiffness)).sqrt(),
        run.rad_s("0/sag/single_mass_hz"),
        1e-9,
    );
    section
}

pub fn torsion() -> Section {
    let mut section = Section::new("Torsional frequencies in the texts");
    let bar = |half_waves: f64| half_waves * PI / 3.0 * (SHEAR / DENSITY).sqrt();
    let compliance = (0.4 / second_moment(0.06) + 0.7 / second_moment(0.04)) / (2.0 * SHEAR);
    let geared: f64 = (1.0 / 2.0 + 9.0 / 45.0) / (1.0 / 8e4 + 9.0 / 6e5);
    for (model, form, exact) in [
        ("bar_fixed_free", "(2n - 1) pi c / 2L", vec![bar(0.5), bar(1.5), bar(2.5)]),
        ("bar_free", "n pi c / L", vec![bar(1.0), bar(2.0), bar(3.0)]),
        ("stepped_bar", "compliances in series", vec![(1.5 * compliance).sqrt().recip()]),
        ("two_shaft_train", "reduction to one shaft", vec![geared.sqrt()]),
    ] {
        let run = section.run(&format!("{LECTURE}; {form}"), &format!("texts/{model}"));
        let tolerance = if exact.len() > 1 { 1e-4 } else { 1e-9 };
        for (index, exact) in exact.into_iter().enumerate() {
            section.add(
                &format!("mode {}, rad/s", index + 1),
                exact,
                run.rad_s(&format!("0/modes/{index}/natural_hz")),
                tolerance,
            );
            section.add(
                "the same by Holzer",
                exact,
                run.rad_s(&format!("1/modes/{index}/natural_hz")),
                1e-9,
            );
        }
    }
    section
}
