//! Compliances, reduction, mechanisms and torsional responses against the text and closed forms.

use std::f64::consts::{PI, TAU};

use crate::beams::{GRAVITY, SHEAR};
use crate::row::{Basis, Section, bisect};
use crate::texts::BOOK;

const RPM: f64 = TAU / 60.0;

const UNCONFIRMED: &str =
    "the book's constant has 10^5, and our 10^-5 is an unconfirmed assumption";

fn compliances(section: &mut Section) {
    let run = section.run(&format!("{BOOK}, its formulas in kgf and cm"), "drives/compliances");
    section.basis(Basis::Consistency);
    let round =
        |diameter: f64, bore: f64| 32.0 * 0.3 / (PI * SHEAR * (diameter.powi(4) - bore.powi(4)));
    let (in_si, tooth) = (100.0 / GRAVITY, 4.0 * 25.0 * 20.0_f64.to_radians().cos().powi(2));
    let rows = [
        ("bored, one keyway", round(0.047, 0.02), 1e-9, ""),
        ("two keyways", round(0.044, 0.0), 1e-9, ""),
        ("splined", round(0.042, 0.0), 1e-9, ""),
        ("cone", 32.0 * 0.5 * 0.0175 / (3.0 * PI * SHEAR * 1.25e-7), 1e-9, ""),
        ("square, 0.1406 a^4", 0.3 / (SHEAR * 0.1406 * 0.04_f64.powi(4)), 3e-4, ""),
        (
            "arbitrary section: an ellipse",
            0.3 * 13e-4 / (SHEAR * PI * 6e-4_f64.powi(3)),
            1e-9,
            "the book rounds 4 pi^2 to 128/pi",
        ),
        ("key joint", in_si * 6.4e-5 / (25.0 * 6.0 * 0.4), 1e-9, UNCONFIRMED),
        ("spline joint", in_si * 4e-5 / (25.0 * 6.0 * 0.3 * 8.0), 1e-9, UNCONFIRMED),
        ("Cardan joint", in_si * 5e-4 / 125.0, 1e-9, ""),
        ("jaw clutch", in_si * 4.0 * 0.35e-5 / (64.0 * 0.4 * 4.0 * 2.0), 1e-9, ""),
        ("spur mesh", in_si * 6e-6 / tooth, 1e-9, ""),
        ("helical mesh", in_si * 3.6e-6 / tooth, 1e-9, ""),
        ("herringbone mesh", in_si * 4.4e-6 / tooth, 1e-9, ""),
        (
            "belt, with a span of 72 cm",
            in_si * (72.0 + 0.1 * (50.0 * PI + 25.0)) / (2.0 * 100.0 * 3.0 * 3000.0),
            1e-9,
            "the book adds the squares under the root of the span, and geometry subtracts them",
        ),
        ("chain", 0.72 / (2300.0 * 50.0 * GRAVITY * 0.01), 1e-9, ""),
    ];
    for (index, (name, exact, tolerance, note)) in rows.into_iter().enumerate() {
        let row = section.add(
            &format!("{name}, rad/(N m)"),
            exact,
            run.get(&format!("0/springs/{index}/compliance_rad_per_nm")),
            tolerance,
        );
        if !note.is_empty() {
            row.note(note);
        }
    }
}

fn reductions(section: &mut Section) {
    let run = section.run("Equal kinetic and strain energy", "drives/planetary_hoist");
    let geared = 0.002 + 3.0 * 0.004 / 9.0 + (0.1 + 0.06) / 25.0 + 0.03 * 0.16 * 0.16 + 4.0 / 400.0;
    section.add(
        "sun, planets, carrier, idler and ring gear, kg m^2",
        geared,
        run.get("0/inertias/1/inertia_kgm2"),
        1e-9,
    );
    section.add("hook load, kg m^2", 80.0 / 400.0, run.get("0/inertias/2/inertia_kgm2"), 1e-9);
    section.add(
        "rope's compliance, by the inverse square of the ratio",
        400.0 / 4e4,
        run.get("0/springs/1/compliance_rad_per_nm"),
        1e-9,
    );
    let run = section.run("Two inertias on two springs", "trains/back_to_back_ring");
    let natural = (47e4_f64 * (1.0 / 0.95 + 1.0 / 1.02)).sqrt();
    section.add(
        "reduced model's frequency, rad/s",
        natural,
        run.rad_s("0/frequencies/0/reduced_hz"),
        1e-9,
    );
    section.add(
        "resonance with the fast shaft's first order, rad/s",
        natural / 3.0,
        RPM * run.get("1/resonances/0/speed_rpm"),
        1e-9,
    );
    section.add(
        "its margin, %",
        100.0 * (natural / (3.0 * 2900.0 * RPM) - 1.0),
        run.get("1/resonances/0/margin_percent"),
        1e-9,
    );
    let run = section.run(&format!("{BOOK}, partial systems"), "drives/partial_systems");
    section.basis(Basis::Consistency);
    section.add(
        "J-e-J: partial frequency, rad/s",
        (1e7_f64 / 0.75).sqrt(),
        run.rad_s("0/steps/0/partial_hz"),
        1e-9,
    );
    section.add(
        "its left compliance, e J2/(J1 + J2) added",
        2e-5 + 0.75e-7,
        run.get("0/springs/1/compliance_rad_per_nm"),
        1e-9,
    );
    section.add("e-J-e: partial frequency, rad/s", 2000.0, run.rad_s("0/steps/1/partial_hz"), 1e-9);
    section.add(
        "its left inertia, J e2/(e1 + e2) added",
        10.025,
        run.get("0/inertias/0/inertia_kgm2"),
        1e-9,
    );
}

fn mechanisms(section: &mut Section) {
    let run = section.run(&format!("{BOOK}, mechanisms"), "drives/slider_crank");
    section
        .add(
            "static substitution: crank pin, kg",
            3.0,
            run.get("0/static_substitution/crank_pin_kg"),
            1e-9,
        )
        .basis(Basis::Consistency);
    section
        .add(
            "dynamic substitution: centre, kg",
            4.0 - 0.08 / 0.03,
            run.get("0/dynamic_substitution/centre_kg"),
            1e-9,
        )
        .basis(Basis::Consistency);
    section.add(
        "reduced inertia at dead centre, kg m^2",
        0.5 + 4.0 * 0.075 * 0.075 + 0.08 / 16.0,
        run.get("0/inertia_kgm2/0"),
        1e-9,
    );
    section.add("at a right angle, kg m^2", 0.5 + 9.0 * 0.01, run.get("0/inertia_kgm2/18"), 1e-9);
    section.add(
        "mean torque, p V / 2 pi, N m",
        1e6 * PI * 0.0025 * 0.2 / TAU,
        run.get("0/mean_torque_nm"),
        1e-5,
    );
    section.cite("Fourier series of a triangle, on uneven angles");
    section.add("half order, N m", 7200.0 / (PI * PI), run.get("1/orders/0/amplitude_nm"), 1e-9);
    section.add("order 1.5, N m", 800.0 / (PI * PI), run.get("1/orders/2/amplitude_nm"), 1e-9);
    section.add("flywheel for 2 %, kg m^2", 900.0 * PI / 200.0, run.get("1/flywheel_kgm2"), 1e-9);

    let run =
        section.run(&format!("{BOOK}, crank layouts with lambda = 4"), "drives/crank_layouts");
    // The series in 1/lambda of the second, fourth and sixth coefficients.
    let term =
        |powers: [f64; 4]| (0..4).map(|n| powers[n] * 0.25_f64.powi(2 * n as i32 + 1)).sum::<f64>();
    let second = term([1.0, 0.25, 15.0 / 128.0, 35.0 / 512.0]);
    section.add("A2", -second / 4.0, -run.get("0/orders/1/coefficient") / 4.0, 1e-5);
    section.add(
        "A4",
        term([0.0, 0.25, 3.0 / 16.0, 35.0 / 256.0]) / 16.0,
        -run.get("0/orders/2/coefficient") / 16.0,
        3e-4,
    );
    section.add(
        "A6",
        -term([0.0, 0.0, 9.0 / 128.0, 45.0 / 512.0]) / 36.0,
        -run.get("0/orders/3/coefficient") / 36.0,
        1e-2,
    );
    let (force, moment, root) = (5e3, 1e3, 3.0_f64.sqrt());
    for (layout, name, order, key, exact, printed) in [
        (1, "twin: first moment", 0, "largest_moment_nm", moment, ""),
        (1, "twin: second force", 1, "largest_force_n", 2.0 * force * second, ""),
        (2, "triple: first moment", 0, "largest_moment_nm", root * moment, "1500"),
        (2, "triple: second moment", 1, "largest_moment_nm", root * moment * second, "375"),
        (3, "four: first moment", 0, "largest_moment_nm", 0.0, ""),
        (3, "four: second force", 1, "largest_force_n", 4.0 * force * second, ""),
        (4, "six: second force", 1, "largest_force_n", 0.0, ""),
        (4, "six: second moment", 1, "largest_moment_nm", 0.0, ""),
        (5, "V-twin: first force, which turns", 0, "horizontal_force_n", force, ""),
        (5, "V-twin: second force", 1, "horizontal_force_n", 2.0_f64.sqrt() * force * second, ""),
        (6, "V8: second force", 1, "largest_force_n", 0.0, ""),
        (6, "V8: first moment", 0, "largest_moment_nm", 10.0_f64.sqrt() * moment, ""),
    ] {
        let row =
            section.add(name, exact, run.get(&format!("{layout}/orders/{order}/{key}")), 1e-5);
        if !printed.is_empty() {
            row.printed(printed).differs(
                "The book's factor is 1.5, and the vector sum of three cranks gives sqrt(3).",
            );
        }
    }
}

fn responses(section: &mut Section) {
    let run = section.run("Two unit inertias on 5000 N m/rad", "drives/two_inertias");
    let torque = |index: usize| run.get(&format!("{index}/springs/0/torque_nm/0"));
    let (gain, modulus) = (|speed: f64| 1.0 / (1.0 - speed * speed / 1e4), PI * 8e-6 / 16.0);
    section.add("modal damping: frequency, rad/s", 100.0, run.rad_s("0/modes/0/natural_hz"), 1e-9);
    section.add("its damping ratio", 0.02, run.get("0/modes/0/damping_ratio"), 1e-9);
    section.add("torque at resonance, N m", 5.0 / 0.04, torque(1), 1e-9);
    section.add("the same with a loss factor of 0.05", 5.0 / 0.05, torque(2), 1e-9);
    let summed = (0..1_000_000)
        .map(|i| f64::from(i) * TAU / 1e6)
        .map(|t| 5.0 * (gain(20.0) * t.cos() - gain(40.0) * (2.0 * t).sin()).abs());
    section.add("peak of two orders, N m", summed.fold(0.0, f64::max), torque(3), 1e-9);
    let barred = bisect(50.0, 100.0, |speed| {
        5.0 / (modulus * gain(speed).recip().hypot(4e-4 * speed)) - 30e6
    });
    section.add(
        "start of the range barred by 30 MPa, rad/s",
        barred,
        RPM * run.get("4/barred_ranges/0/from_rpm"),
        1e-8,
    );
    section
        .add(
            "IACS M68 limit at half speed, Pa",
            40e6 * (0.35 + 0.93 * 20.0_f64.powf(-0.2)) * 2.5,
            run.get("5/springs/0/limit_pa/0"),
            1e-9,
        )
        .basis(Basis::Consistency);
    section.add("blade order at half the rated speed, N m", 12.5 * gain(40.0), torque(7), 1e-9);
    section.add("mean torque there, N m", 250.0, run.get("7/springs/0/mean_torque_nm/0"), 1e-9);
    section.add("step of torque: peak, N m", 100.0, run.get("8/springs/0/peak_torque_nm"), 1e-4);
    let line = 100.0 * PI;
    let fault = 50.0 + 50.0 * 10.0_f64.cos() + 250.0 * gain(line) * line / 100.0 * 10.0_f64.sin();
    section.add(
        "short circuit from load, after 0.1 s, N m",
        fault,
        run.get("9/springs/0/torque_nm/5"),
        1e-3,
    );
    section.add(
        "motor start, speed after two time constants, rad/s",
        100.0 * (1.0 - (-2.0_f64).exp()),
        RPM * run.get("10/places/0/speed_rpm/5"),
        1e-3,
    );
    section.cite("Text on torsion and shaft design; the Cardan joint at 15 deg");
    let swing = |order: usize, speed: f64| {
        2.0 * (order + 1) as f64 * run.get(&format!("6/springs/0/orders/{order}/torque_nm/0"))
            / (5e3 * (gain(speed) - 1.0).abs())
    };
    let (parts, cosine) =
        ([swing(0, 60.0), swing(1, 120.0), swing(2, 180.0)], 15.0_f64.to_radians().cos());
    section
        .add("highest speed ratio", 1.0 / cosine, 1.0 + parts[0] + parts[1] + parts[2], 1e-6)
        .printed("1.035");
    section
        .add("lowest speed ratio", cosine, 1.0 - parts[0] + parts[1] - parts[2], 1e-6)
        .printed("0.966");

    let run = section.run("Work done across the gap; an imposed angle", "drives/backlash");
    section.add(
        "peak of the impact, N m",
        50.0 + (2500.0_f64 + 2.0 * 5e3 * 50.0 * 0.04).sqrt(),
        run.get("0/meshes/0/peak_torque_nm"),
        1e-3,
    );
    section.add(
        "teeth part from this speed, rad/s",
        5.0 * 0.375_f64.sqrt(),
        RPM * run.get("1/parting_ranges/0/from_rpm"),
        1e-8,
    );
    let run = section.run("Den Hartog's optimum, 1 + 2/mu", "drives/viscous_damper");
    section.add("largest magnification", 9.0, run.get("0/springs/0/torque_nm/0"), 1e-8);

    let run = section.run("Receptances along the line of action", "drives/geared_rotors");
    let base = [0.1, 0.2].map(|radius| radius * 20.0_f64.to_radians().cos());
    let receptance = |w: f64| {
        base[0].powi(2) / 1e5 + 1.0 / (2e7 - 10.0 * w * w) + 1.0 / (2e7 - 40.0 * w * w)
            - (base[0].powi(2) / 0.05 + base[1].powi(2) / 0.8) / (w * w)
    };
    section.add(
        "first mode that strains the teeth, rad/s",
        bisect(100.0, 707.0, receptance),
        run.rad_s("0/modes/2/natural_hz"),
        1e-6,
    );
    let reaction = |axis: &str| 2.0 * run.get(&format!("2/reactions/2/{axis}_n"));
    section.add(
        "tooth force on the wheel's bearings, N",
        100.0 / base[0],
        reaction("x").hypot(reaction("y")),
        1e-9,
    );
    section.add(
        "its direction, deg",
        100.0,
        (-reaction("y")).atan2(-reaction("x")).to_degrees(),
        1e-9,
    );
}

pub fn section() -> Section {
    let mut section = Section::new("Drivetrains");
    compliances(&mut section);
    reductions(&mut section);
    mechanisms(&mut section);
    responses(&mut section);
    section
}
