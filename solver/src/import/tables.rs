//! Plain tables of sections and of bearing coefficients. XLTRC2's bearing sheets are such tables.

use serde_json::{Value, json};

use super::block::{Block, Headings};
use super::{Draft, add_layer, joined, speed, tidy, tube};
use crate::element::named_materials;
use crate::error::{Error, Result};
use crate::input::grid::Grid;
use crate::units::{Damping, Density, Force, Length, Mass, Pressure, Speed, Stiffness, Torque};

const COEFFICIENTS: Headings = &[
    "speed speeds rpm frequency velocidad",
    "kxx",
    "kxy",
    "kyx",
    "kyy",
    "cxx",
    "cxy",
    "cyx",
    "cyy",
    "mxx",
    "mxy",
    "myx",
    "myy",
];

const SECTIONS: Headings = &[
    "length l longitud",
    "diameter d od outer_diameter outside_diameter odl od_left diameter_left diametro diametro_exterior",
    "bore id inner_diameter inside_diameter idl id_left bore_left diametro_interior",
    "diameter_right odr od_right",
    "bore_right idr id_right",
    "material",
    "young e youngs_modulus elastic_modulus",
    "shear g shear_modulus",
    "poisson poissons_ratio nu",
    "density rho densidad",
    "elements",
    "axial_force axial",
    "torque",
    "layer",
];

/// Says whether the sheet has such a table.
pub(super) fn bearing(sheet: &Grid, draft: &mut Draft) -> Result<bool> {
    let Some(table) = Block::find(sheet, COEFFICIENTS, &["kxx"], false)? else { return Ok(false) };
    let (table, mut bearing) = (table.close(&mut draft.notes)?, json!({}));
    let mut rows: Vec<(f64, usize)> = Vec::new();
    for &row in &table.rows {
        let is_in_rpm =
            table.unit("speed").is_empty() && table.heading("speed").eq_ignore_ascii_case("rpm");
        let own = match table.rows.len() {
            1 if !table.has("speed") => 0.0,
            _ if is_in_rpm => {
                table.required(row, "speed", table.number(row, "speed")?)? * std::f64::consts::TAU
                    / 60.0
            }
            _ => table.quantity::<Speed>(row, "speed")?,
        };
        rows.push((own, row));
    }
    rows.sort_by(|a, b| a.0.total_cmp(&b.0));
    if let Some(pair) = rows.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        return Err(table.fault(
            pair[1].1,
            "speed",
            Error::input("another row has this speed", "keep one bearing to a table"),
        ));
    }
    if table.has("speed") {
        bearing["speeds"] = rows.iter().map(|&(own, _)| speed(own)).collect();
    }
    for key in COEFFICIENTS[1..].iter().filter(|key| table.has(key)) {
        let read = match &key[..1] {
            "k" => Block::quantity::<Stiffness>,
            "c" => Block::quantity::<Damping>,
            _ => Block::quantity::<Mass>,
        };
        let values = rows
            .iter()
            .map(|&(_, row)| read(&table, row, key).map(tidy))
            .collect::<Result<Vec<_>>>()?;
        bearing[key] = if values.iter().all(|value| *value == values[0]) {
            values[0].clone()
        } else {
            values.into()
        };
    }
    note_bare(&table, &COEFFICIENTS[1..], draft);
    draft.unplaced.push(bearing);
    Ok(true)
}

fn note_bare(table: &Block<'_>, keys: &[&str], draft: &mut Draft) {
    let is_bare = |key: &&&str| {
        table.unit(key).is_empty()
            && table.rows.iter().any(|&row| {
                table.number(row, key).is_ok_and(|value| value.is_some_and(|value| value != 0.0))
            })
    };
    let bare: Vec<&str> = keys.iter().filter(is_bare).copied().collect();
    draft.notes.extend((!bare.is_empty()).then(|| {
        format!("{}: with no unit, these are read in SI: {}", table.grid.name, bare.join(", "))
    }));
}

fn material(table: &Block<'_>, row: usize, draft: &mut Draft) -> Result<String> {
    let name = table.text(row, "material");
    if ["young", "shear", "poisson", "density"].iter().any(|key| table.has(key)) {
        let mut keys = json!({"young": tidy(table.quantity::<Pressure>(row, "young")?), "density": tidy(table.quantity::<Density>(row, "density")?)});
        match table.optional::<Pressure>(row, "shear")? {
            Some(shear) => keys["shear"] = tidy(shear),
            None => {
                keys["poisson"] =
                    table.required(row, "poisson", table.number(row, "poisson")?)?.into()
            }
        }
        return Ok(draft.material(if name.is_empty() { "material" } else { &name }, keys));
    }
    if table.has("material") {
        table.required(row, "material", name.chars().next())?;
    }
    let wanted = if name.is_empty() {
        "steel".to_owned()
    } else {
        name.to_lowercase()
            .replace(' ', "_")
            .replace("aluminum", "aluminium")
            .replace("acero", "steel")
    };
    if !named_materials().any(|own| own == wanted) {
        let remedy = format!(
            "add the columns young, poisson and density, or use one of: {}",
            named_materials().collect::<Vec<_>>().join(", ")
        );
        return Err(table.fault(
            row,
            "material",
            Error::input(format!("the properties of {name:?} are not known"), remedy),
        ));
    }
    let note = format!(
        "the table gives no material properties, so those of the built-in {wanted:?} are used"
    );
    draft.notes.extend((!draft.notes.contains(&note)).then_some(note));
    Ok(wanted)
}

/// Says whether the sheet has such a table. Rows run from left to right.
pub(super) fn sections(sheet: &Grid, draft: &mut Draft) -> Result<bool> {
    let Some(table) = Block::find(sheet, SECTIONS, &["length", "diameter"], false)? else {
        return Ok(false);
    };
    let (table, mut sections) = (table.close(&mut draft.notes)?, Vec::<Value>::new());
    let counts = |first: usize| {
        table
            .rows
            .iter()
            .zip(first..)
            .all(|(&row, number)| table.text(row, "bore") == number.to_string())
    };
    if table.heading("bore").eq_ignore_ascii_case("id")
        && table.rows.len() > 1
        && (counts(0) || counts(1))
    {
        return Err(table.fault(
            table.header,
            "bore",
            Error::input(
                "this could be a row number or an inner diameter",
                "rename it \"row\" or \"bore\"",
            ),
        ));
    }
    for &row in &table.rows {
        let (length, diameter) =
            (table.quantity::<Length>(row, "length")?, table.quantity::<Length>(row, "diameter")?);
        let bore = table.optional::<Length>(row, "bore")?.unwrap_or(0.0);
        let [diameters, bores] =
            [("diameter_right", diameter), ("bore_right", bore)].map(|(key, left)| {
                Ok::<_, Error>([left, table.optional::<Length>(row, key)?.unwrap_or(left)])
            });
        let own = tube(diameters?, bores?, &material(&table, row, draft)?);
        let extras = [
            ("axial_force", table.optional::<Force>(row, "axial_force")?),
            ("torque", table.optional::<Torque>(row, "torque")?),
            ("elements", table.number(row, "elements")?),
        ];
        match (sections.last_mut(), table.number(row, "layer")?) {
            (Some(section), Some(2.0..)) => add_layer(section, length, own)
                .map_err(|error| table.fault(row, "length", error))?,
            _ => sections.push(joined(json!({"length": tidy(length)}), own)),
        }
        if let Some(section) = sections.last_mut() {
            for (key, value) in extras
                .into_iter()
                .filter_map(|(key, value)| Some((key, value.filter(|&value| value != 0.0)?)))
            {
                section[key] = tidy(
                    section[key].as_f64().filter(|_| key != "elements").unwrap_or(0.0) + value,
                );
            }
        }
    }
    note_bare(
        &table,
        &[
            "length",
            "diameter",
            "bore",
            "diameter_right",
            "bore_right",
            "young",
            "shear",
            "density",
            "axial_force",
            "torque",
        ],
        draft,
    );
    draft
        .shafts
        .push(json!({"name": format!("shaft {}", draft.shafts.len() + 1), "sections": sections}));
    Ok(true)
}
