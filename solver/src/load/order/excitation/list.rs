//! Reads the list `excitations`.

use serde_json::Value;

use super::keys::{BladedKeys, COMMON_KEYS};
use super::sources;
use crate::diagnostic::{Code, Error, Result, Warning};
use crate::input::read;
use crate::load::order::harmonic::Harmonic;
use crate::model::{Machine, Site};

/// What an analysis needs of its excitations.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Need {
    /// Every order that a source can have, however weak. Sizes may be left out, and amounts mean nothing.
    Orders,
    /// The size of each order. Those of no size may be dropped.
    Amplitudes,
}

/// The excitations of an analysis.
#[derive(Default)]
pub(crate) struct Excitations {
    /// One for each source.
    pub names: Vec<String>,
    /// Those of all the sources, in the order of the list.
    pub harmonics: Vec<Harmonic>,
    pub warnings: Vec<Warning>,
    /// The indices of the engines and compressors that have no gas torque.
    pub without_pressure: Vec<usize>,
}

/// Reads the items of `excitations`, of which there must be at least one.
pub(crate) fn read_all(machine: &Machine, items: &[Value], need: Need) -> Result<Excitations> {
    if items.is_empty() {
        let remedy = "list at least {\"at\", \"order\", \"amplitude\"}";
        let error = Error::new(Code::MissingKey, "nothing excites the train", remedy);
        return Err(error.at("excitations"));
    }
    let mut all = Excitations::default();
    for (index, item) in items.iter().enumerate() {
        let source = sources::read_source(machine, item, index, need)
            .map_err(|error| error.at_item("excitations", index))?;
        all.names.push(source.name);
        all.harmonics.extend(source.harmonics);
        for warning in source.warnings {
            all.warnings.push(warning.at_item("excitations", index));
        }
        if source.lacks_pressure {
            all.without_pressure.push(index);
        }
    }
    Ok(all)
}

/// The sites at which the excitations act. There are none if the list has a fault, which the analysis
/// that holds it reports.
pub(crate) fn sites(machine: &Machine, items: &[Value]) -> Vec<Site> {
    let mut sites = Vec::new();
    for harmonic in read_all(machine, items, Need::Orders).unwrap_or_default().harmonics {
        match harmonic.across {
            Some(element_index) => sites.extend(&machine.elements[element_index].sites),
            None => sites.push(harmonic.site),
        }
    }
    sites.retain(|&site| site != Site::Ground);
    sites
}

/// The site and the number of blades of each excitation that has blades and can be read.
pub(crate) fn bladed(machine: &Machine, items: &[Value]) -> Vec<(Site, u32)> {
    let site_and_blades = |item| {
        let keys: BladedKeys = read(item, &COMMON_KEYS).ok()?;
        Some((machine.site(&keys.at).ok()?, keys.blades))
    };
    items.iter().filter_map(site_and_blades).collect()
}
