//! Seeded samples. Each is a function of its own number, so any process can make any row.
//!
//! Stored studies rely on these exact numbers. The generator is therefore fixed here, and the functions are
//! those of `libm`, which are the same on every machine.

use serde::Deserialize;

#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Method {
    #[default]
    MonteCarlo,
    LatinHypercube,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Sampling {
    pub method: Method,
    pub samples: u64,
    pub seed: u64,
}

/// Number `index` of the SplitMix64 stream of Steele, Lea and Flood.
fn split_mix(seed: u64, index: u64) -> u64 {
    let state = seed.wrapping_add(index.wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15));
    let state = (state ^ state >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let state = (state ^ state >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    state ^ state >> 31
}

/// Where a shuffle of `0..count` sends `index`, with no table: a Feistel network on the next even power of
/// two, repeated until it lands within the count. Its cycle returns to `index` at the latest.
fn shuffle(key: u64, index: u64, count: u64) -> u64 {
    let half = count.next_power_of_two().ilog2().div_ceil(2).max(3);
    let mask = (1 << half) - 1;
    let round = |value: u64, round: u64| {
        let (left, right) = (value >> half, value & mask);
        right << half | (left ^ split_mix(split_mix(key, round), right)) & mask
    };
    let walk = std::iter::successors(Some(index), |&value| Some((0..8).fold(value, round)));
    walk.skip(1).take(1 << (2 * half)).find(|&value| value < count).unwrap_or(index)
}

impl Sampling {
    /// The share of a parameter's distribution that lies below one sample, strictly between 0 and 1.
    pub fn share(self, parameter: usize, sample: u64) -> f64 {
        let [draws, order] =
            [0, 1].map(|stream| split_mix(self.seed, 2 * parameter as u64 + stream));
        let draw = ((split_mix(draws, sample) >> 12) as f64 + 0.5) / (1_u64 << 52) as f64;
        match self.method {
            Method::MonteCarlo => draw,
            Method::LatinHypercube => {
                let stratum = shuffle(order, sample, self.samples) as f64;
                ((stratum + draw) / self.samples as f64).min(1.0 - f64::EPSILON / 2.0)
            }
        }
    }
}

/// The standard normal value with this share of the distribution below it.
pub(super) fn normal(share: f64) -> f64 {
    let (tail, mut ends) = (share.min(1.0 - share), [0.0, 16.0]);
    for _ in 0..56 {
        let middle = (ends[0] + ends[1]) / 2.0;
        ends[usize::from(libm::erfc(middle / std::f64::consts::SQRT_2) < 2.0 * tail)] = middle;
    }
    ends[0].copysign(share - 0.5)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_generator_and_the_quantiles_are_the_published_ones() {
        // The first outputs of Vigna's splitmix64.c from a state of 0, and tables of the normal distribution.
        assert_eq!(
            [split_mix(0, 0), split_mix(0, 1)],
            [0xE220_A839_7B1D_CDAF, 0x6E78_9E6A_A1B9_65F4]
        );
        assert!((normal(0.975) - 1.959_963_984_540_054).abs() < 1e-14);
        assert!((normal(1e-9) + 5.997_807_015_007_686).abs() < 1e-12);
    }

    #[test]
    fn a_hypercube_has_one_sample_in_each_stratum() {
        for samples in [1, 2, 7, 64, 65, 1000] {
            let sampling = Sampling { method: Method::LatinHypercube, samples, seed: samples };
            let mut strata: Vec<u64> =
                (0..samples).map(|i| (sampling.share(3, i) * samples as f64) as u64).collect();
            strata.sort_unstable();
            assert!(strata.into_iter().eq(0..samples));
        }
    }

    #[test]
    fn parameters_are_uncorrelated() {
        for method in [Method::MonteCarlo, Method::LatinHypercube] {
            let sampling = Sampling { method, samples: 10_000, seed: 1 };
            for (a, b, lag) in [(0, 1, 0), (1, 2, 0), (0, 0, 1)] {
                let product =
                    |i: u64| (sampling.share(a, i) - 0.5) * (sampling.share(b, i + lag) - 0.5);
                // The standard error of the coefficient is 0.01.
                assert!((12.0 * (0..9999).map(product).sum::<f64>() / 9999.0).abs() < 0.04);
            }
        }
    }
}
