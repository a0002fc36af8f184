//! The worked examples and the formulas on the strength of shafts in the teaching texts.

use std::f64::consts::PI;

use crate::beams::GRAVITY;
use crate::printed::ROUNDED_ON_THE_WAY;
use crate::row::{Basis, Section, bisect};
use crate::texts::DESIGN;

const ASME: &str = "Text on power shafts by the ASME code";
const AXLES: &str = "Text on shafts and axles";
/// One kgf/cm^2 and one psi, in Pa; one lbf in, in N m.
const KGF_CM2: f64 = 1e4 * GRAVITY;
const PSI: f64 = 6_894.757_293_168;
const LBF_IN: f64 = 0.112_984_829_027_617;

fn stresses(section: &mut Section) {
    let run =
        section.run(&format!("{DESIGN}; Mohr's circle, in kgf/cm^2"), "design/combined_stresses");
    section.basis(Basis::Consistency);
    // A bar of 2 cm has an area of pi, and moduli of pi/4 in bending and pi/2 in torsion.
    let cases = [
        (0, 0, "", [6000.0, 2000.0, 0.0], ["7855", "-205", "4030"]),
        (1, 0, "with tension, ", [6000.0, 2000.0, 3000.0], ["8782", "-178", "4480"]),
        (1, 1, "its other side, ", [-6000.0, 2000.0, 3000.0], ["233", "-6929", "3581"]),
    ];
    section
        .add("bending stress", 24_000.0 / PI, run.get("0/bending_stress_pa") / KGF_CM2, 1e-12)
        .printed("7650")
        .differs(ROUNDED_ON_THE_WAY);
    section
        .add("torsional stress", 4000.0 / PI, run.get("0/torsional_stress_pa") / KGF_CM2, 1e-12)
        .printed("1272")
        .differs(ROUNDED_ON_THE_WAY);
    for (case, side, prefix, [moment, torque, force], printed) in cases {
        let (normal, shear): (f64, f64) = ((4.0 * moment + force) / PI, 2.0 * torque / PI);
        let radius = (normal * normal / 4.0 + shear * shear).sqrt();
        let rows = [
            ("largest_principal", normal / 2.0 + radius),
            ("smallest_principal", normal / 2.0 - radius),
            ("largest_shear", radius),
        ];
        for ((key, exact), printed) in rows.into_iter().zip(printed) {
            let ours = run.get(&format!("{case}/fibres/{side}/{key}_stress_pa")) / KGF_CM2;
            section
                .add(&format!("{prefix}{}", key.replace('_', " ")), exact, ours, 1e-12)
                .printed(printed)
                .differs(ROUNDED_ON_THE_WAY);
        }
    }
    section
        .add(
            "on a span, bending stress",
            16_000.0 / PI,
            run.get("2/bending_stress_pa") / KGF_CM2,
            1e-12,
        )
        .printed("10186")
        .differs("The text puts the diameter for the radius in M r / I.");
    section
        .add(
            "on a span, torsional stress",
            1800.0 / PI,
            run.get("2/torsional_stress_pa") / KGF_CM2,
            1e-12,
        )
        .printed("573");

    section.cite(&format!("{DESIGN}; Saint-Venant's coefficients to three digits"));
    for (case, ratio, exact, printed, remark) in [
        (3, 1.0, [0.208, 0.141], ["0.208", "0.141"], ""),
        (
            4,
            2.0,
            [0.246, 0.229],
            ["0.208", "0.141"],
            "The text uses the square's value for every ratio below 10.",
        ),
        (5, 10.0, [0.312, 0.312], ["0.313", "0.313"], "Saint-Venant's series gives 0.312."),
    ] {
        let ours = [
            run.get(&format!("{case}/torsion_modulus_m3")) / (1e-6 * ratio),
            run.get(&format!("{case}/torsion_constant_m4")) / (1e-8 * ratio),
        ];
        for (k, name) in ["stress", "twist"].into_iter().enumerate() {
            let row = section.add(
                &format!("rectangle of {ratio} to 1, {name} coefficient"),
                exact[k],
                ours[k],
                3.5e-3,
            );
            row.printed(printed[k]);
            if !remark.is_empty() {
                row.differs(remark);
            }
        }
    }
    section.cite(&format!("{DESIGN}; the same walls as thick ones"));
    let polar = PI / 32.0 * (0.102_f64.powi(4) - 0.098_f64.powi(4));
    section.add("thin tube, polar moment, m^4", polar, run.get("6/torsion_constant_m4"), 5e-4);
    let moment = (0.061 * 0.101_f64.powi(3) - 0.059 * 0.099_f64.powi(3)) / 12.0;
    section.add(
        "thin box, bending modulus, m^3",
        moment / 0.0505,
        run.get("7/bending_modulus_m3"),
        5e-4,
    );
    section.cite("Bredt: T / (2 A t)");
    section.basis(Basis::Consistency);
    section.add(
        "thin box, shear stress, Pa",
        1e3 / (2.0 * 0.006 * 0.001),
        run.get("7/torsional_stress_pa"),
        1e-12,
    );
}

fn sizing(section: &mut Section) {
    let run = section.run(&format!("{AXLES}; N in CV, n in rpm, d in cm"), "design/sizing");
    section.basis(Basis::Consistency);
    let (torque, ratio) = (4500.0 * 100.0 / (2.0 * PI), 25.0_f64 / 200.0);
    section
        .add(
            "d / (N / n s)^(1/3)",
            (16.0 * torque / PI).cbrt(),
            100.0 * run.get("0/diameter_m") / (ratio / 120.0).cbrt(),
            1e-10,
        )
        .printed("71");
    let by_twist = (32.0 * torque * 100.0 / (PI * 8e5 * 0.25_f64.to_radians())).powf(0.25);
    section
        .add(
            "d / (N / n)^(1/4) for 0.25 deg/m",
            by_twist,
            100.0 * run.get("1/twist_diameter_m") / ratio.powf(0.25),
            1e-10,
        )
        .printed("12");
    section
        .add("weight with a bore of half", 0.75, run.get("3/weight_share"), 1e-12)
        .printed("75 %");
    section
        .add("strength with a bore of half", 15.0 / 16.0, run.get("3/strength_share"), 1e-12)
        .printed("94 %");

    section.cite(&format!("{ASME}; its equation, by bisection"));
    section.basis(Basis::Consistency);
    let constant =
        0.25 * 8e5 * KGF_CM2 * run.get("1/twist_diameter_m").powi(4) / run.get("1/torque_nm");
    section
        .add("twist in deg over T L / (G d^4)", 32.0 * 180.0 / (PI * PI), constant, 1e-10)
        .printed("584");
    section
        .add("allowable with a keyway, psi", 6000.0, run.get("2/allowable_shear_pa") / PSI, 1e-10)
        .printed("6000");
    let solid = (16.0 / (PI * 6000.0 * PSI) * LBF_IN * 24_000_f64.hypot(13_500.0)).cbrt();
    section.add("solid, with shock, m", solid, run.get("2/diameter_m"), 1e-10);
    section.add(
        "allowable from the strengths, Pa",
        0.18 * 600e6,
        run.get("3/allowable_shear_pa"),
        1e-12,
    );
    let code = |k: f64, [moment, torque, force]: [f64; 3], column: &dyn Fn(f64) -> f64| {
        bisect(0.03, 0.2, |d| {
            let bending = 1.5 * moment
                + column(d * (1.0 + k * k).sqrt() / 4.0) * force * d * (1.0 + k * k) / 8.0;
            d.powi(3) - 16.0 / (PI * 108e6 * (1.0 - k.powi(4))) * bending.hypot(torque)
        })
    };
    section.add(
        "hollow, a short column, m",
        code(0.5, [2e3, 3e3, 8e4], &|radius| 1.0 / (1.0 - 0.0044 * 1.2 / radius)),
        run.get("3/diameter_m"),
        1e-10,
    );
    let euler = |radius: f64| 400e6 / (PI * PI * 2.25 * 2e6 * KGF_CM2) * (4.0 / radius).powi(2);
    section.add(
        "a long column, m",
        code(0.0, [0.0, 500.0, 4e4], &euler),
        run.get("4/diameter_m"),
        1e-10,
    );
}

fn shafts(section: &mut Section) {
    let run = section.run(&format!("{AXLES}; M = Q a b / L"), "design/axle");
    let (places, profile) = (
        run.all("0/shafts/0/points/*/position_m"),
        run.all("0/shafts/0/points/*/equal_strength_diameter_m"),
    );
    for at in [0.1, 0.4] {
        let ours = places
            .iter()
            .position(|place| (place - at).abs() < 1e-9)
            .map_or(f64::NAN, |index| profile[index]);
        section.add(
            &format!("equal strength at {at} m, m"),
            (32.0 * 1200.0 * GRAVITY * at / (PI * 1000.0 * KGF_CM2)).cbrt(),
            ours,
            1e-9,
        );
    }

    let run = section.run(&format!("{DESIGN}; statics by hand"), "design/countershaft");
    let limit = 120.0 * 0.88 / 1.45;
    section
        .add(
            "fatigue limit at the step, kgf/mm^2",
            limit,
            run.get("1/shafts/0/sections/0/fatigue_limit_pa") / (1e6 * GRAVITY),
            1e-12,
        )
        .printed("72.75").differs("The text cuts 1/1.45 to 0.689. Its decimal mark is inferred from the 713 MPa beside it.").basis(Basis::Consistency);
    // At the step the moment is 10 kN times 0.2 m, and the torque that of 60 kW at 600 rpm.
    let (torque, modulus) = (60e3 / (20.0 * PI), PI * 0.06_f64.powi(3) / 32.0);
    let factor = |section: usize, key: &str| {
        run.get(&format!("1/shafts/0/sections/{section}/safety_factors/{key}"))
    };
    section.add(
        "safety by ASME at the step",
        200e6 * 2.0 * modulus / torque.hypot(3000.0),
        factor(0, "asme"),
        1e-9,
    );
    section.add(
        "safety by ASME at the key",
        150e6 * PI * 1e-3 / 16.0 / torque.hypot(6000.0),
        factor(1, "asme"),
        1e-9,
    );
    let soderberg =
        (2000.0 / limit + 3.0_f64.sqrt() * torque / 2.0 / 120.0) / (modulus * 1e6 * GRAVITY);
    section.add("safety in fatigue, by Soderberg", soderberg.recip(), factor(0, "fatigue"), 1e-9);
    section.add(
        "safety in twist",
        1.0_f64.to_radians() * 80e9 * modulus * 0.06 / torque,
        factor(0, "twist"),
        1e-9,
    );
    // By the moment-area method, over the thin and the thick part of half the span.
    let integral = |power: i32| {
        1e4 * (0.2_f64.powi(power) / 0.06_f64.powi(4)
            + (0.4_f64.powi(power) - 0.2_f64.powi(power)) / 1e-4)
            * 64.0
            / (f64::from(power) * PI * 207e9)
    };
    section.add("safety in slope", 2.5e-3 / integral(2), factor(0, "slope"), 1e-9);
    section.add("safety in deflection", 5e-4 / integral(3), factor(1, "deflection"), 1e-9);
    section.add(
        "shear in the key, Pa",
        2.0 * torque / (0.1 * 0.025 * 0.08),
        run.get("1/joints/0/shear_stress_pa"),
        1e-9,
    );

    // 200 N m on a radius of 20 mm is 10 kN.
    let run = section.run(&format!("{DESIGN}; by hand, in MPa"), "design/joints");
    section.basis(Basis::Consistency);
    let rows = [
        ("key, shear", 0, "shear_stress", 20.0),
        ("key, flank", 0, "flank_pressure", 50.0),
        ("pin, shear", 1, "shear_stress", 200.0 / PI),
        ("splines, shear", 2, "shear_stress", 2500.0 / 360.0),
        ("splines, bending", 2, "bending_stress", 7500.0 / 1470.0),
    ];
    for (name, joint, key, exact) in rows {
        section.add(name, exact, 1e-6 * run.get(&format!("0/joints/{joint}/{key}_pa")), 1e-12);
    }
}

pub fn section() -> Section {
    let mut section = Section::new("Shaft strength");
    stresses(&mut section);
    sizing(&mut section);
    shafts(&mut section);
    section
}
