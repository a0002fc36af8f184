//! The forces in exact constraints, from what the parts leave unbalanced at their nodes.

use std::collections::{BTreeMap, HashMap};

use super::Layout;
use super::numbering::cooked;
use crate::element::Freedom;
use crate::error::{Error, Result};

/// One constraint's multiplier: the sum of these weights times the unbalanced forces.
pub(crate) struct Multiplier {
    /// An index into the constraints of the layout.
    pub constraint: usize,
    pub weights: Vec<(usize, Freedom, f64)>,
}

impl Layout<'_> {
    /// The least multipliers that carry the forces, so that two supports at one place share their load.
    /// Only those of the `wanted` members are given.
    pub fn multipliers(&self, wanted: impl Fn(usize) -> bool) -> Result<Vec<Multiplier>> {
        let mut touching: HashMap<usize, Vec<usize>> = HashMap::new();
        for (index, (_, terms)) in self.constraints.iter().enumerate() {
            terms.iter().for_each(|(freedom, _)| touching.entry(*freedom).or_default().push(index));
        }
        let (mut seen, mut multipliers) = (vec![false; self.constraints.len()], Vec::new());
        for first in (0..seen.len()).filter(|&index| wanted(self.constraints[index].0)) {
            // The group of constraints that share freedoms with this one.
            let (mut pending, mut group, mut rows) = (vec![first], Vec::new(), BTreeMap::new());
            while let Some(index) = pending.pop() {
                if !std::mem::replace(&mut seen[index], true) {
                    group.push(index);
                    for (freedom, _) in &self.constraints[index].1 {
                        let next = rows.len();
                        rows.entry(*freedom).or_insert(next);
                        pending.extend(touching.remove(freedom).unwrap_or_default());
                    }
                }
            }
            if group.is_empty() {
                continue;
            }
            let mut matrix = faer::Mat::<f64>::zeros(rows.len(), group.len());
            for (column, &index) in group.iter().enumerate() {
                self.constraints[index]
                    .1
                    .iter()
                    .for_each(|(freedom, factor)| matrix[(rows[freedom], column)] += factor);
            }
            let lost = |_| {
                Error::accuracy(
                    "the forces in the rigid connections could not be found",
                    "remove redundant ones",
                )
            };
            let inverse = matrix.thin_svd().map_err(lost)?.pseudoinverse();
            for (column, &constraint) in
                group.iter().enumerate().filter(|(_, index)| wanted(self.constraints[**index].0))
            {
                let weights = rows
                    .iter()
                    .map(|(&raw, &row)| (cooked(raw).0, cooked(raw).1, inverse[(column, row)]));
                multipliers.push(Multiplier { constraint, weights: weights.collect() });
            }
        }
        Ok(multipliers)
    }

    /// The member that sets a constraint, and the factors of that constraint at the member's first port.
    pub fn at_first_port(&self, constraint: usize) -> (usize, Vec<(Freedom, f64)>) {
        let (member, terms) = &self.constraints[constraint];
        let first = self.member(*member).nodes.iter().flatten().next().copied();
        (
            *member,
            terms
                .iter()
                .filter(|(raw, _)| Some(cooked(*raw).0) == first)
                .map(|&(raw, factor)| (cooked(raw).1, factor))
                .collect(),
        )
    }
}
