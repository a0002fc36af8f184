//! Mounts, springs, vehicles, fault frequencies and exposure, after Vibraciones Mecánicas II.

use std::f64::consts::{PI, TAU};

use crate::beams::GRAVITY;
use crate::printed::{CUT_OFF, ROUNDED_ON_THE_WAY};
use crate::row::{Basis, Section, bisect};
use crate::texts::BOOK;

/// The two frequencies of a system of two freedoms, from the diagonal of `M^-1 K` and the product of the rest.
fn two_frequencies(a: f64, b: f64, coupling: f64) -> [f64; 2] {
    [-1.0, 1.0]
        .map(|sign| ((a + b) / 2.0 + sign * ((a - b).powi(2) / 4.0 + coupling).sqrt()).sqrt())
}

/// The stiffness of one block, from sizes in cm and moduli in kgf/cm^2.
fn block(young: f64, constant: f64, area: f64, shape: f64, height: f64) -> f64 {
    100.0 * GRAVITY * young * (1.0 + 2.0 * constant * shape * shape) * area / height
}

fn rubber(section: &mut Section) {
    let run =
        section.run(&format!("{BOOK}; its formulas, with g = 9.80665"), "design/rubber_mounts");
    section.basis(Basis::Consistency);
    let (tonne, fan) =
        (4.0 * block(18.0, 0.8, 25.0 * PI, 0.5, 5.0), 4.0 * block(11.8, 0.89, 6.0, 0.6, 1.0));
    let response = |r: f64| ((1.0 - r * r).powi(2) + (0.08 * r).powi(2)).sqrt().recip();
    let passed_on = |r: f64| (1.0 + (0.08 * r).powi(2)).sqrt() * response(r);
    let cases = [
        ("one tonne", 1000.0, tonne, 1500.0, 0.0, ["6.31", "39.79", "0.07", ""]),
        (
            "pump",
            360.0,
            6.0 * block(15.0, 0.85, 2.25 * PI, 3.0 / 6.4, 1.6),
            1200.0,
            20.0,
            ["", "38.92", "", "0.061"],
        ),
        ("fan", 160.0, fan, 900.0, 15.0, ["3.433", "53.367", "0.478", "0.138"]),
        ("fan on 450 kg", 610.0, fan, 900.0, 0.0, [""; 4]),
    ];
    for (case, (name, mass, stiffness, rpm, rotating, printed)) in cases.into_iter().enumerate() {
        let (natural, get) =
            (f64::sqrt(stiffness / mass), |key: &str| run.get(&format!("{case}/{key}")));
        let ratio = rpm * PI / 30.0 / natural;
        section
            .add(
                &format!("{name}: sag, mm"),
                1e3 * mass * GRAVITY / stiffness,
                1e3 * get("sag_m"),
                1e-12,
            )
            .printed(printed[0]);
        section
            .add(&format!("{name}: rad/s"), natural, TAU * get("natural_hz"), 1e-12)
            .printed(printed[1]);
        section
            .add(
                &format!("{name}: transmissibility"),
                passed_on(ratio),
                get("largest_transmissibility"),
                1e-12,
            )
            .printed(printed[2]);
        if rotating > 0.0 {
            let row = section.add(
                &format!("{name}: magnification"),
                rotating / mass * ratio * ratio * response(ratio),
                get("magnification"),
                1e-12,
            );
            row.printed(printed[3]);
            if name == "fan" {
                row.note("the printed 138 is read as 0.138");
            }
        }
    }
    let gravity = "The book's value is about 1 % higher, as it would be with g = 10 m/s^2.";
    for (quantity, remark) in [
        ("one tonne: sag, mm", CUT_OFF),
        ("one tonne: rad/s", gravity),
        ("pump: rad/s", gravity),
        ("fan: sag, mm", ROUNDED_ON_THE_WAY),
        (
            "fan: transmissibility",
            "The book's frequency ratio is 1.766, at which the formula gives ours.",
        ),
    ] {
        let row = section.rows.iter_mut().find(|row| row.quantity == quantity);
        row.expect("the row was added above").differs(remark);
    }
    let mass_for = |ratio: f64| fan * (ratio / (30.0 * PI)).powi(2) - 160.0;
    section
        .add(
            "fan: block without damping, kg",
            mass_for(11.0_f64.sqrt()),
            run.get("2/design/undamped_inertia_block_kg"),
            1e-12,
        )
        .printed("404.313");
    section.add(
        "fan: block, kg",
        mass_for(bisect(2.0, 9.0, |r| passed_on(r) - 0.1)),
        run.get("2/design/inertia_block_kg"),
        1e-12,
    );
    let inclined =
        0.75 * block(18.0, 0.8, 36.0 * PI, 0.5, 6.0) + 0.25 * block(5.4, 0.0, 36.0 * PI, 0.0, 6.0);
    section.add(
        "a mount inclined by 30 deg, N/m",
        inclined,
        run.get("4/mounts/0/stiffness_n_per_m"),
        1e-12,
    );
    section.add(
        "nearest corner by the lever rule, kgf",
        1000.0 * 0.625 * 0.6,
        run.get("4/mounts/0/lever_load_n") / GRAVITY,
        1e-12,
    );
    section.cite("A rigid plate on four equal springs");
    section.add(
        "nearest corner, kgf",
        250.0 * (1.0 + 0.1 / 0.4 + 0.2 / 1.0),
        run.get("4/mounts/0/load_n") / GRAVITY,
        1e-12,
    );

    let run = section.run("Two masses on two springs", "design/mounted_rotor");
    for (mode, name, mounts) in
        [(0, "shear", 4.0 * block(5.4, 0.0, 25.0 * PI, 0.0, 5.0)), (1, "compression", tonne)]
    {
        let exact = two_frequencies(5e7 / 200.0, (5e7 + mounts) / 800.0, 25e14 / 160_000.0)[0];
        section.add(
            &format!("mounts in {name}, rad/s"),
            exact,
            run.rad_s(&format!("0/modes/{mode}/natural_hz")),
            1e-9,
        );
    }

    let run = section.run(
        "A box on four springs: bounce, yaw, and two pairs of sway and rocking, with the solver's lateral stiffness of a coil",
        "design/spring_mounts",
    );
    let (up, across) = (
        4.0 * 79e9 * 0.016_f64.powi(4) / (8e-3 * 6.0),
        4.0 * run.get("0/mounts/0/lateral_stiffness_n_per_m"),
    );
    let rocking = |arm: f64, inertia: f64| {
        two_frequencies(
            across / 800.0,
            (up * arm * arm + across * 0.09) / inertia,
            (0.3 * across).powi(2) / (800.0 * inertia),
        )
    };
    let mut exact = [
        [(up / 800.0).sqrt(), (across * 0.65 / 220.0).sqrt()],
        rocking(0.4, 70.0),
        rocking(0.7, 200.0),
    ]
    .concat();
    exact.sort_by(f64::total_cmp);
    for (mode, exact) in exact.into_iter().enumerate() {
        section.add(
            &format!("mode {}, rad/s", mode + 1),
            exact,
            run.rad_s(&format!("0/rigid_body_modes/{mode}/natural_hz")),
            1e-10,
        );
    }
}

fn springs(section: &mut Section) {
    let run = section.run(&format!("{BOOK}; its formulas, in SI"), "design/springs");
    section.basis(Basis::Consistency);
    let (coil, round) = (
        79e9 * 0.005_f64.powi(4) / (64.0 * 0.04_f64.powi(3)),
        206e9 * PI * 0.02_f64.powi(4) / 64.0,
    );
    let stiffnesses = [
        ("coil", coil),
        ("a coil of twice the size", 2.0 * coil),
        ("leaf", 3.0 * 206e9 * 0.04 * 0.005_f64.powi(3) / 12.0 / 0.027),
        (
            "semi-elliptic",
            6.0 * 206e9 * 0.06 / 12.0 * (729.0 + 1024.0 + 343.0) * 1e-9 / (1.4 * 0.216),
        ),
        ("liquid, differential", 1.5e9 * (PI / 4.0 * 3e-4).powi(2) / 5e-4),
        ("conical bar", PI * 206e9 * 0.02 * 0.01 / 4.0),
        ("pinned beam", 48.0 * round),
        ("clamped beam", 192.0 * round),
        ("6 in series with 1 and 2 kN/m", 2000.0),
    ];
    for (index, (name, exact)) in stiffnesses.into_iter().enumerate() {
        let row = section.add(
            name,
            exact,
            run.get(&format!("0/springs/{index}/stiffness_n_per_m")),
            1e-12,
        );
        if index == 0 {
            row.note("with steel's G of 79 GPa, where the book has 19");
        }
    }
    let piston = 0.1 * 3.0 * PI * 27e-6 * 0.02 / 4e-9 * (1.0 + 2.0 / 30.0);
    for (index, (name, exact)) in
        [("plates", 10.0), ("piston", piston), ("dry friction", 400.0 / (PI * 0.1))]
            .into_iter()
            .enumerate()
    {
        section.add(name, exact, run.get(&format!("0/dampers/{index}/damping_ns_per_m")), 1e-12);
    }
    section.add(
        "a mass on that coil, rad/s",
        (coil / 50.0).sqrt(),
        run.rad_s("1/modes/0/natural_hz"),
        1e-9,
    );
    section.add(
        "its damping ratio",
        piston / (2.0 * (50.0 * coil).sqrt()),
        run.get("1/modes/0/damping_ratio"),
        1e-9,
    );
    let (spiral, rotary) =
        (206e9 * 1e-11 / 12.0_f64, PI * 0.5 * (125e-6 * 0.04 / 4e-3 + 625e-8 / 0.064));
    section.add(
        "a wheel on a spiral, rad/s",
        (spiral / 1e-3).sqrt(),
        run.rad_s("2/modes/0/natural_hz"),
        1e-9,
    );
    section
        .add(
            "its damping ratio from a rotary damper",
            rotary / (2.0 * (1e-3 * spiral).sqrt()),
            run.get("2/modes/0/damping_ratio"),
            1e-9,
        )
        .note("by Couette flow, which the book's eq. 122 does not match");
}

type Complex = num_complex::Complex64;

fn vehicles(section: &mut Section) {
    let run = section.run(&format!("{BOOK}; its tractor, by Cramer's rule"), "design/vehicles");
    for (mode, exact) in two_frequencies(5e4 / 1600.0, 11e4 / 2400.0, 1e8 / (1600.0 * 2400.0))
        .into_iter()
        .enumerate()
    {
        section.add(
            &format!("mode {}, rad/s", mode + 1),
            exact,
            run.rad_s(&format!("0/undamped_modes/{mode}/natural_hz")),
            1e-10,
        );
        section.add(
            "resonant at, m/s",
            exact * 1.25 / TAU,
            run.get(&format!("0/undamped_modes/{mode}/resonant_speed_m_per_s")),
            1e-10,
        );
    }
    let w = TAU * 2.0 / 1.25;
    let (front, rear, lag) =
        (Complex::new(2e4, 600.0 * w), Complex::new(3e4, 800.0 * w), Complex::cis(-w * 1.5));
    let (a, b, d) =
        (front + rear - 1600.0 * w * w, 2.0 * front - rear, 4.0 * front + rear - 2400.0 * w * w);
    let (force, moment) = (0.01 * (front + rear * lag), 0.01 * (2.0 * front - rear * lag));
    section.add(
        "bounce at 2 m/s, m",
        ((force * d - b * moment) / (a * d - b * b)).norm(),
        run.get("0/outputs/0/amplitude_m"),
        1e-9,
    );
    section.add(
        "pitch at 2 m/s, rad",
        ((a * moment - b * force) / (a * d - b * b)).norm(),
        run.get("0/outputs/1/amplitude_rad"),
        1e-9,
    );

    section.cite(&format!("{BOOK}; its four masses, as two quarter cars"));
    let (sprung, w) = ([1200.0 * 1.5 / 2.6, 1200.0 * 1.1 / 2.6], PI);
    let quarter = |body: f64, wheel: f64, link: Complex| {
        let follows = link / (link - body * w * w);
        let axle = 4e5 / (4e5 - wheel * w * w - body * w * w * follows);
        [axle, axle * follows]
    };
    let (front, rear) = (
        quarter(sprung[0], 80.0, Complex::new(45e3, 3e3 * w)),
        quarter(sprung[1], 70.0, Complex::new(4e4, 2.6e3 * w)),
    );
    let centre =
        (front[1] * sprung[0] + rear[1] * sprung[1] * Complex::cis(-w * 2.6 / 20.0)) / 1200.0;
    section.add(
        "bounce over the road at 0.5 Hz",
        centre.norm(),
        run.get("1/outputs/0/gain_m_per_m"),
        1e-9,
    );
    section.add(
        "its phase, deg",
        centre.arg().to_degrees(),
        run.get("1/outputs/0/phase_deg"),
        1e-9,
    );
    section
        .add(
            "rolling torque at 0.5 Hz, N m/m",
            0.3 * 0.015 * 4e5 * (1.0 - front[0]).norm(),
            run.get("1/outputs/6/gain_nm_per_m"),
            1e-8,
        )
        .note("with the tyre's stiffness, which the book's formula lacks");
    section.add(
        "mean rolling torque, N m",
        0.3 * 0.015 * GRAVITY * (sprung[0] + 80.0),
        run.get("1/axles/0/mean_rolling_torque_nm"),
        1e-12,
    );
    // The road's vertical velocity is white noise, for which the integral has a closed form.
    section.cite("A quarter car under white noise in velocity");
    let (m, u, k, c, t) = (sprung[0], 80.0, 45e3_f64, 3e3, 4e5);
    let noise = TAU * TAU * 64e-6 * 0.01 * 20.0 / 2.0;
    let deflection = noise
        * ((m + u).powi(3) * k * k + (m + u).powi(2) * t * c * c - 2.0 * m * u * (m + u) * k * t
            + m * m * u * t * t)
        / (2.0 * c * m * m * t * t);
    section.add(
        "variance of the front tyre load, N^2",
        t * t * deflection,
        run.get("1/outputs/5/variance_n2"),
        3e-3,
    );
}

fn diagnosis(section: &mut Section) {
    let run = section.run(
        &format!("{BOOK}; the cause found for each peak, as an order"),
        "design/fault_frequencies",
    );
    section.basis(Basis::Consistency);
    let order = |peak: usize| run.get(&format!("0/peaks/{peak}/causes/0/frequency_hz")) / 24.5;
    section.add("cage", (1.0 - 0.234) / 2.0, order(0), 1e-12).printed("0.383");
    section
        .add("spin of a ball", (1.0 - 0.234 * 0.234) / (2.0 * 0.234), order(1), 1e-12)
        .printed("2.02");
    section.add("outer race", 6.0 * (1.0 - 0.234), order(2), 1e-12).printed("4.6");
    section.add("inner race", 6.0 * (1.0 + 0.234), order(3), 1e-12).printed("7.4");
    section.add("gear mesh", 24.0, order(4), 1e-12);
    section.add("belt", 0.4 * PI * 0.2 / (1.4 + PI * 0.2), order(5), 1e-12);
    section.add("blade pass", 0.4 * 7.0, order(6), 1e-12);

    let run = section.run(&format!("{BOOK}; its table is a8 sqrt(8 h / T)"), "design/exposure");
    section.basis(Basis::Consistency);
    let hours = |path: &str| run.get(path) / 3600.0;
    section
        .add("hand-arm 5 m/s^2, h to action", 2.0, hours("0/machines/0/time_to_action_s"), 1e-12)
        .printed("2");
    section
        .add("hand-arm 5 m/s^2, h to the limit", 8.0, hours("0/machines/0/time_to_limit_s"), 1e-12)
        .printed("8");
    section
        .add(
            "hand-arm 14.1 m/s^2, h to the limit",
            200.0 / 14.1_f64.powi(2),
            hours("0/machines/1/time_to_limit_s"),
            1e-12,
        )
        .printed("1");
    section.add(
        "both tools, A(8), m/s^2",
        (25.0 / 4.0 + 14.1_f64.powi(2) / 16.0).sqrt(),
        run.get("0/daily_exposure_m_per_s2"),
        1e-12,
    );
    section
        .add(
            "whole body 0.71 m/s^2, h to action",
            2.0 / 0.71_f64.powi(2),
            hours("1/time_to_action_s"),
            1e-12,
        )
        .printed("4");
}

pub fn section() -> Section {
    let mut section = Section::new("Mounts, vehicles, faults and exposure");
    rubber(&mut section);
    springs(&mut section);
    vehicles(&mut section);
    diagnosis(&mut section);
    section
}
