//! Reads the materials, shafts and elements of a model file into a machine.
//!
//! Each item is read by a function of its own. A shaft needs only the materials, and an element only the
//! materials and the shafts. What relates elements to one another comes last.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use serde_json::Value;

use super::prepared::{Earlier, Prepared};
use super::shaft::check_together;
use super::{Machine, PlacedElement, Shaft};
use crate::diagnostic::{Code, Error, Result, Warning, format_number};
use crate::element::{Context, Coordinate, ElementTypes, Material, MaterialKeys, Motion};
use crate::input::{items, read, type_and_name};

// A value outside these ranges is more likely a slip of units than a material of a shaft.
/// Young's modulus, in Pa.
const PLAUSIBLE_YOUNG: RangeInclusive<f64> = 5e7..=2e12;
/// The shear modulus over Young's.
const PLAUSIBLE_SHEAR_RATIO: RangeInclusive<f64> = 0.004..=250.0;
/// The density, in kg/m^3.
const PLAUSIBLE_DENSITY: RangeInclusive<f64> = 20.0..=3e4;

impl Machine {
    /// The machine that the `root` of a model file describes. Files that it names are sought in `folder`.
    pub fn new(root: &Value, folder: &Path, types: &ElementTypes) -> Result<Self> {
        Self::read(root, folder, types, None)
    }

    /// The same, with what can be kept of an `earlier` machine.
    pub fn read(
        root: &Value,
        folder: &Path,
        types: &ElementTypes,
        earlier: Option<Earlier<'_>>,
    ) -> Result<Self> {
        let materials =
            read_materials(&root["materials"]).map_err(|error| error.at("materials"))?;
        let mut machine = Self::with_materials(materials, folder);
        let mut kept = Vec::new();
        if let Some(earlier) = earlier {
            let has_same_shafts = earlier.has_same_shafts(root);
            machine.prepared = earlier.machine.prepared.for_a_revision(has_same_shafts);
            kept = earlier.unchanged_elements(root, has_same_shafts);
        }
        machine.read_shafts(items(root, "shafts")?, types)?;
        machine.read_elements(items(root, "elements")?, types, kept)?;
        machine.warn_of_implausible_materials();
        machine.resolve_places()?;
        machine.solve_speeds()?;
        Ok(machine)
    }

    /// A machine that has no parts yet.
    fn with_materials(materials: BTreeMap<String, Material>, folder: &Path) -> Self {
        Self {
            shafts: Vec::new(),
            bodies: Vec::new(),
            elements: Vec::new(),
            materials,
            warnings: Vec::new(),
            static_loads: OnceLock::new(),
            progress: Arc::default(),
            prepared: Prepared::default(),
            folder: folder.to_owned(),
            names: HashMap::new(),
        }
    }

    fn read_shafts(&mut self, items: &[Value], types: &ElementTypes) -> Result<()> {
        for (index, item) in items.iter().enumerate() {
            let (shaft, warnings) = self.with_context(|context| {
                context.within("shafts", index, |context| Shaft::new(item, &types.beams, context))
            });
            self.shafts.push(shaft?);
            self.warnings.extend(warnings);
        }
        check_together(&self.shafts)
    }

    /// `kept` has, at the index of its item, each element that need not be built again.
    fn read_elements(
        &mut self,
        items: &[Value],
        types: &ElementTypes,
        kept: Vec<Option<PlacedElement>>,
    ) -> Result<()> {
        let mut kept = kept.into_iter();
        for (index, item) in items.iter().enumerate() {
            let placed = match kept.next().flatten() {
                Some(placed) => placed,
                None => {
                    let (built, warnings) =
                        self.with_context(|context| read_element(item, types, context));
                    PlacedElement {
                        warnings,
                        ..built.map_err(|error| error.at_item("elements", index))?
                    }
                }
            };
            let place = |warning: &Warning| warning.clone().at_item("elements", index);
            self.warnings.extend(placed.warnings.iter().map(place));
            self.elements.push(placed);
        }
        Ok(())
    }

    /// Warns of values that look like a slip of units.
    fn warn_of_implausible_materials(&mut self) {
        for (name, material) in &self.materials {
            let mut warn = |key: &str, value: f64, unit: &str, steel: &str| {
                let message =
                    format!("{} {unit} is unlike any shaft material", format_number(value));
                let remedy = format!("a bare number is in {unit}, and steel has {steel:?}");
                let warning = Warning::new(Code::Implausible, message).with_remedy(remedy);
                self.warnings.push(warning.at(key).at(name).at("materials"));
            };
            // A layer may be made limp on purpose, to add mass alone.
            let mut sections = self.shafts.iter().flat_map(|shaft| &shaft.sections);
            let bears_load = sections.any(|section| section.layers[0].material == *material);
            if bears_load && !PLAUSIBLE_YOUNG.contains(&material.young) {
                warn("young", material.young, "Pa", "211 GPa");
            }
            if bears_load && !PLAUSIBLE_SHEAR_RATIO.contains(&(material.shear / material.young)) {
                warn("shear", material.shear, "Pa", "81 GPa");
            }
            if material.density != 0.0 && !PLAUSIBLE_DENSITY.contains(&material.density) {
                warn("density", material.density, "kg/m^3", "7810 kg/m^3");
            }
        }
    }
}

fn read_materials(value: &Value) -> Result<BTreeMap<String, Material>> {
    let listed: Option<BTreeMap<String, MaterialKeys>> = read(value, &[])?;
    let mut materials = BTreeMap::new();
    for (name, keys) in listed.into_iter().flatten() {
        let material = keys.build().map_err(|error| error.at(&name))?;
        materials.insert(name, material);
    }
    Ok(materials)
}

/// One item of `elements`, with its places still to be resolved.
fn read_element(
    item: &Value,
    types: &ElementTypes,
    context: &mut Context,
) -> Result<PlacedElement> {
    let (kind, name) = type_and_name(item)?;
    let element = types.build(&kind, item, context)?;
    let states = element.state_variables();
    let placed = PlacedElement {
        name,
        kind,
        element: element.into(),
        sites: Vec::new(),
        states,
        state_bodies: 0..0,
        reads_the_machine: context.has_read_the_machine.get(),
        warnings: Vec::new(),
    };
    check_states(&placed)?;
    // A built-in type that is axial alone, such as a thrust support, is there for the static analysis.
    if placed.motion() == Motion::AXIAL && !types.is_built_in(&placed.kind) {
        let message = "it acts on the axial freedom alone, which no analysis of vibration uses; \
                       only a static analysis with an axial load does";
        context.warnings.push(Warning::new(Code::NoEffect, message));
    }
    Ok(placed)
}

/// Refuses states that could not be told apart, and coordinates that would reach the wrong unknown. The
/// coordinates of the matrices are checked whenever those are evaluated.
fn check_states(placed: &PlacedElement) -> Result<()> {
    let refuse = |message: String| {
        Err(Error::new(Code::InvalidInput, message, "correct the element's `state_variables`"))
    };
    let mut names = HashSet::new();
    for state in &placed.states {
        if state.name.is_empty() || !names.insert(&state.name) {
            return refuse(format!(
                "the name {:?} of one of its states is empty or repeated",
                state.name
            ));
        }
    }
    let element = &placed.element;
    for coordinate in element.constraints().iter().chain(&element.nonlinear_coordinates()) {
        for (index, factor) in coordinate.state_terms() {
            if !factor.is_finite() {
                return refuse(format!("it has a factor on state {index} that is not finite"));
            }
            if index >= placed.states.len() {
                return refuse(format!(
                    "it has a coordinate on state {index}, which it does not declare"
                ));
            }
        }
        // The nodes of the states follow those of the ports, where a further port would be.
        if !placed.states.is_empty()
            && coordinate.terms().any(|term| term.0 >= element.places().len())
        {
            let message = "it has a coordinate on a port that it does not declare";
            return Err(Error::new(Code::InvalidInput, message, "correct the element's `places`"));
        }
    }
    if element.gearing().iter().any(Coordinate::has_states) {
        let message = "its gearing holds a state, which has no speed";
        return Err(Error::new(
            Code::InvalidInput,
            message,
            "relate the twists of its ports alone",
        ));
    }
    Ok(())
}
