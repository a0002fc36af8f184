//! Criterion benchmarks of reading a model and of the main analyses.

use criterion::Criterion;
use serde_json::json;
use shaftline::Model;
use shaftline_benches::{campbell, ring, rotor, star, torsional_response, unbalance_response};

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let mut modes = ring(1000);
    modes["analyses"] = json!([{"type": "torsional_modes", "count": 20}]);
    let text = modes.to_string();
    criterion
        .bench_function("read 2,000 elements", |bencher| bencher.iter(|| text.parse::<Model>()));
    for (name, model) in [
        ("campbell, 100 speeds", campbell(rotor(50), 100)),
        ("unbalance response, 500 speeds", unbalance_response(rotor(50), 500)),
        ("20 damped modes of a ring", modes),
        ("torsional response of 100 branches", torsional_response(star(200), 2000)),
    ] {
        let model: Model = model.to_string().parse().expect("the model is valid");
        criterion.bench_function(name, |bencher| {
            bencher.iter(|| model.run().expect("the model solves"))
        });
    }
    criterion.final_summary();
}
