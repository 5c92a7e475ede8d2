//! `map`.

use super::options;
use super::text::{assignment, count, items, range};
use crate::error::Keyed;
use crate::{Basis, Case, Error, FrequencyMap, MapOptions, MapValue, Result};

options! {
    /// The options of `lfa map`.
    #[schemars(rename = "MapOptions")]
    pub struct Map {
        /// A symbol's name as for `symbol`, or `smoothing` for ρ(Q Sᵛ)^(1/ν) (default: two-grid)
        of: Text "NAME",
        /// Show the spectral norm in place of the radius
        norm: bool "",
        /// Show the modulus of this entry, counted from 1
        entry: Text "ROW,COLUMN",
        /// The basis of the entries (default: phi)
        basis: (Basis) "phi|psi",
        /// The frequencies to show, such as -0.1..0.1,0..pi/8; one range serves for both axes
        window: Text "FROM..TO[,…]",
        /// A window to outline with dashes, where another map zooms in
        outline: Text "FROM..TO[,…]",
        /// The intervals along each axis, which has one sample more (default: 256)
        resolution: (usize) "N",
        /// In 3D, the component that is held fixed (default: theta3=0)
        slice: Text "thetaK=VALUE",
        /// Use a logarithmic scale
        log: bool "",
    }
}

fn window(case: &Case, text: &str) -> Result<Vec<(f64, f64)>> {
    let ranges = items(text).into_iter().map(|item| range(case, item)).collect::<Result<Vec<_>>>()?;
    Ok(if ranges.len() == 1 { ranges.repeat(case.dimension().min(2)) } else { ranges })
}

fn slice(case: &Case, text: &str) -> Result<(usize, f64)> {
    let (name, value) = assignment(text)?;
    let component = name.to_lowercase().trim_start_matches("theta").trim_start_matches('θ').parse();
    Ok((
        component.map_err(|_| Error::input(format!("`{name}` is not theta1, theta2 or theta3")))?,
        case.evaluate(value)?,
    ))
}

impl Map {
    /// The command that asks for the same as [`Case::map`] with these arguments.
    pub(crate) fn asking(name: &str, options: &MapOptions) -> Self {
        let range = |(from, to): &(f64, f64)| format!("{from:e}..{to:e}");
        let window = options.window.as_ref().map(|window| window.iter().map(range).collect::<Vec<String>>().join(","));
        let command = Self {
            norm: options.value == MapValue::Norm,
            basis: Some(options.basis).filter(|&basis| basis != Basis::default()),
            window: window.map(super::Text),
            resolution: options.resolution,
            slice: options.slice.map(|(component, value)| super::Text(format!("theta{component}={value:e}"))),
            ..Self::default().of(name)
        };
        if let MapValue::Entry(row, column) = options.value {
            command.entry(format!("{row},{column}"))
        } else {
            command
        }
    }

    pub(crate) fn value(&self) -> Result<MapValue> {
        let entry =
            self.entry.as_deref().map(|text| items(text).into_iter().map(count).collect::<Result<Vec<usize>>>());
        match (entry.as_ref().map(|entry| entry.as_deref()), self.norm) {
            (None, false) => Ok(MapValue::Radius),
            (None, true) => Ok(MapValue::Norm),
            (Some(Ok(&[row, column])), false) => Ok(MapValue::Entry(row, column)),
            _ => Err(Error::input("entry: give ROW,COLUMN, and not together with `norm`")),
        }
    }

    pub(crate) fn outlined(&self, case: &Case) -> Result<Option<Vec<(f64, f64)>>> {
        self.outline.as_deref().map(|text| window(case, text)).transpose().within("outline")
    }

    pub(super) fn run(&self, case: &Case) -> Result<FrequencyMap> {
        let options = MapOptions {
            value: self.value()?,
            basis: self.basis.unwrap_or_default(),
            window: self.window.as_deref().map(|text| window(case, text)).transpose().within("window")?,
            slice: self.slice.as_deref().map(|text| slice(case, text)).transpose().within("slice")?,
            resolution: self.resolution,
        };
        self.outlined(case)?;
        case.map(self.of.as_deref().unwrap_or("two-grid"), &options)
    }
}
