//! A few real vectors that span some given shapes, and the matrices projected on them.
//!
//! ```text
//! V     n x r    the basis, whose columns are orthogonal in the inner product x' A y of a metric A
//! Kr    r x r    V' K V, the Galerkin projection of a matrix K
//! ```
//!
//! Each column is what is left of the shape that the earlier ones capture least. That is the Gram-Schmidt
//! process with column pivoting, so the first columns are a good basis by themselves.
//!
//! Source: Quarteroni, Manzoni and Negri, *Reduced Basis Methods for Partial Differential Equations*, on the
//! greedy algorithm (not consulted; cited at second hand).

use nalgebra::DMatrix;

use super::simd::vectorised;
use super::vector::{add_scaled, combine, dot, largest, project};
use super::{Complex, DoubleDouble, Matrix, Pattern, Real};

/// `A x` for a symmetric positive definite `A`.
pub(crate) type Metric<'a> = dyn Fn(&[f64]) -> Vec<f64> + 'a;

/// The columns of `V`. The largest entry of each is 1, so a coordinate has the size of the motion it makes.
#[derive(Clone, Default)]
pub(crate) struct Basis {
    vectors: Vec<Vec<f64>>,
    /// `A v / (v' A v)` for each column `v`, which reads its coordinate from a vector.
    duals: Vec<Vec<f64>>,
}

/// Shapes that a basis is to capture. Each has unit length, and is kept as its real and imaginary parts.
#[derive(Clone, Default)]
pub(crate) struct Snapshots(Vec<Part>);

/// A real vector `x`, or what is left of one, with `A x`.
#[derive(Clone)]
struct Part {
    vector: Vec<f64>,
    image: Vec<f64>,
}

impl Snapshots {
    /// Adds a shape, unless it is zero or not finite.
    pub fn add(&mut self, shape: &[Complex], metric: &Metric<'_>) {
        let parts = [|x: &Complex| x.re, |x: &Complex| x.im].map(|part| {
            let vector: Vec<f64> = shape.iter().map(part).collect();
            Part { image: metric(&vector), vector }
        });
        let length = parts.iter().map(Part::square).sum::<f64>().sqrt();
        if length.is_normal() {
            self.0.extend(parts.map(|part| part.scaled(length.recip())));
        }
    }
}

impl Part {
    #[inline(always)]
    fn square(&self) -> f64 {
        dot(&self.vector, &self.image)
    }

    fn scaled(mut self, factor: f64) -> Self {
        for value in self.vector.iter_mut().chain(&mut self.image) {
            *value *= factor;
        }
        self
    }
}

impl Basis {
    /// `r`.
    pub fn size(&self) -> usize {
        self.vectors.len()
    }

    /// The columns of `V`.
    pub fn vectors(&self) -> &[Vec<f64>] {
        &self.vectors
    }

    /// Adds columns until no snapshot has more than the length `tolerance` left outside the basis. It gives
    /// `false` if it stops at `most` columns instead.
    pub fn capture(
        &mut self,
        snapshots: &Snapshots,
        metric: &Metric<'_>,
        tolerance: f64,
        most: usize,
    ) -> bool {
        let mut remainders = snapshots.0.clone();
        for column in 0..self.size() {
            self.remove_column_from(column, &mut remainders);
        }
        // Each pass adds a column, so there are no more passes than `most`.
        loop {
            let squares = remainders.iter().map(Part::square).enumerate();
            let longest = squares.max_by(|(_, a), (_, b)| a.total_cmp(b));
            let Some((index, _)) = longest.filter(|&(_, square)| square > tolerance * tolerance)
            else {
                return true;
            };
            if self.size() >= most {
                return false;
            }
            self.push(remainders.swap_remove(index).vector, metric);
            self.remove_column_from(self.size() - 1, &mut remainders);
        }
    }

    /// Adds a column. Rounding has left some of the earlier ones in it, so it is made orthogonal again.
    fn push(&mut self, mut vector: Vec<f64>, metric: &Metric<'_>) {
        self.remove_from(&mut vector, self.size());
        let peak = largest(vector.iter().map(|value| value.abs()));
        let Part { vector, mut image } =
            Part { image: metric(&vector), vector }.scaled(peak.recip());
        let square = dot(&vector, &image);
        for value in &mut image {
            *value /= square;
        }
        self.vectors.push(vector);
        self.duals.push(image);
    }

    fn remove_column_from(&self, column: usize, remainders: &mut [Part]) {
        let vector = &self.vectors[column];
        let dual = &self.duals[column];
        vectorised(
            #[inline(always)]
            || {
                for remainder in remainders.iter_mut() {
                    // x -= c v and A x -= c A v, with c = v' A x / (v' A v)
                    let coordinate = dot(dual, &remainder.vector);
                    let product = dot(vector, &remainder.image);
                    add_scaled(&mut remainder.vector, -coordinate, vector);
                    add_scaled(&mut remainder.image, -product, dual);
                }
            },
        );
    }

    /// The coordinates `y` of the nearest `V y` to a vector, on the first `size` columns.
    pub fn coordinates(&self, x: &[f64], size: usize) -> Vec<f64> {
        project(&self.duals[..size], x)
    }

    /// `x += V y`, over as many columns as have a coordinate.
    pub fn add_to(&self, x: &mut [f64], coordinates: &[f64]) {
        combine(x, 1.0, &self.vectors, coordinates);
    }

    /// `V y` for complex coordinates.
    pub fn expand_complex(&self, coordinates: &[Complex]) -> Vec<Complex> {
        let [real, imaginary] = [|y: &Complex| y.re, |y: &Complex| y.im].map(|part| {
            let mut x = vec![0.0; self.vectors.first().map_or(0, Vec::len)];
            self.add_to(&mut x, &coordinates.iter().map(part).collect::<Vec<_>>());
            x
        });
        real.into_iter().zip(imaginary).map(|(re, im)| Complex::new(re, im)).collect()
    }

    /// Takes out of a vector all that the first `size` columns capture, and gives its coordinates.
    pub fn remove_from(&self, x: &mut [f64], size: usize) -> Vec<f64> {
        let coordinates = self.coordinates(x, size);
        combine(x, -1.0, &self.vectors, &coordinates);
        coordinates
    }

    /// `b' V` for a sparse vector `b`, on the first `size` columns.
    pub fn reduce(&self, terms: &[(usize, f64)], size: usize) -> Vec<f64> {
        let product = |vector: &Vec<f64>| terms.iter().map(|&(i, factor)| factor * vector[i]).sum();
        self.vectors[..size].iter().map(product).collect()
    }

    /// `V' K V`. With `extended`, the terms of `K V` may cancel to more digits than `f64` has.
    pub fn project(&self, pattern: &Pattern, matrix: &Matrix, extended: bool) -> DMatrix<f64> {
        let mut projected = DMatrix::zeros(self.size(), self.size());
        if !matrix.is_zero() {
            for (j, vector) in self.vectors.iter().enumerate() {
                let image = product(pattern, matrix, vector, extended);
                projected.column_mut(j).copy_from_slice(&project(&self.vectors, &image));
            }
        }
        projected
    }
}

/// `K x`, summed in plain or in `extended` precision.
pub(crate) fn product(pattern: &Pattern, matrix: &Matrix, x: &[f64], extended: bool) -> Vec<f64> {
    if !extended {
        return matrix.times(pattern, x);
    }
    let wide: Vec<DoubleDouble> = x.iter().map(|&value| value.into()).collect();
    matrix.times(pattern, &wide).into_iter().map(Real::value).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_basis_has_the_rank_of_its_snapshots_and_captures_their_span() {
        let metric = |x: &[f64]| x.iter().zip(1..).map(|(x, i)| x * f64::from(i)).collect();
        // Each is a mix of 1, t and t^2.
        let shape = |a: f64| -> Vec<Complex> {
            (0..30).map(f64::from).map(|t| Complex::new((t - a).powi(2), a * t)).collect()
        };
        let mut snapshots = Snapshots::default();
        for a in [0.0, 3.0, 10.0, 25.0] {
            snapshots.add(&shape(a), &metric);
        }
        snapshots.add(&[Complex::ZERO; 30], &metric);
        assert!(!Basis::default().capture(&snapshots, &metric, 1e-6, 2));
        let mut basis = Basis::default();
        assert!(basis.capture(&snapshots, &metric, 1e-6, 10));
        assert_eq!(basis.size(), 3);
        let mut other: Vec<f64> = shape(-7.0).iter().map(|x| x.re).collect();
        basis.remove_from(&mut other, 3);
        assert!(other.iter().all(|left| left.abs() < 1e-9));
    }
}
