//! The keys of patch smoothers: additive and coloured Vanka, and multiplicative Schwarz.

use super::context::MAX_REACH;
use super::relaxations::{check_size, reversed_if};
use super::smoothers::Target;
use crate::case::description::{LocalSolve, PatchKind, PatchMember, Smoother};
use crate::case::document::Shape;
use crate::error::Keyed;
use crate::method::{Cell, Colour, Patches, Schwarz, Step, UNIT, cells};
use crate::{Error, Result};

impl Target<'_> {
    pub fn vanka(self, keys: &Smoother) -> Result<Vec<Step>> {
        let (patches, colours) = (self.patches(keys)?, self.colours(keys).key("colors")?);
        let passes = self.direction(keys, false).key("direction")?.passes;
        self.reserve(passes.len() * colours.len() * patches.len() - 1)?;
        let of_colour = |&colour: &Colour| patches.iter().map(move |patches| (colour, patches));
        let pass: Vec<(Colour, &Patches)> = colours.iter().flat_map(of_colour).collect();
        let turns = passes.iter().flat_map(|&backward| reversed_if(backward, &pass));
        Ok(turns.map(|(colour, patches)| Step::Patches(Patches { colour, ..patches.clone() })).collect())
    }

    pub fn schwarz(self, keys: &Smoother) -> Result<Vec<Step>> {
        let (patches, direction) = (self.patches(keys)?, self.direction(keys, true).key("direction")?);
        self.reserve(direction.passes.len() * patches.len() - 1)?;
        let (axes, patches) = (direction.axes, Vec::from_iter(&patches));
        let pass = |(signs, &backward): (Cell, &bool)| {
            let turns = reversed_if(backward, &patches).into_iter();
            turns.map(move |patches| Step::Schwarz(Schwarz { patches: patches.clone(), axes, signs }))
        };
        Ok(direction.signs_of_passes().zip(direction.passes).flat_map(pass).collect())
    }

    /// One set of patches, or one for each element of a cell. Those take turns.
    fn patches(self, keys: &Smoother) -> Result<Vec<Patches>> {
        let fields = self.chosen_fields(keys)?;
        let extent = |formulas: &[_]| self.context.counts(formulas, 1, MAX_REACH as usize);
        let mut sets = match (&keys.patch, &keys.block) {
            (Some(_), Some(_)) => return Err(Error::input("give a `patch` or a `block`, not both").under("block")),
            (None, Some(block)) => {
                let block = extent(block).key("block")?;
                vec![fields.iter().flat_map(|&field| cells(block).map(move |cell| (field, cell))).collect()]
            }
            (None, None) => vec![self.shaped_patch(PatchKind::Cell, &fields)],
            (Some(Shape::Scalar(shape @ (PatchKind::Cell | PatchKind::Star))), _) => {
                vec![self.shaped_patch(*shape, &fields)]
            }
            (Some(Shape::Scalar(shape)), _) => self.context.element_patches(*shape, &fields).key("patch")?,
            (Some(Shape::List(members)), _) => {
                let listed = members.iter().enumerate().map(|(index, member)| self.member(member, &fields).item(index));
                vec![listed.collect::<Result<Vec<_>>>().key("patch")?.concat()]
            }
            (Some(Shape::Object(never)), _) => match *never {},
        };
        for members in &mut sets {
            members.sort();
            members.dedup();
            check_size(members.len())
                .and(if members.is_empty() { Err(Error::input("the patch is empty")) } else { Ok(()) })
                .key(if keys.block.is_some() { "block" } else { "patch" })?;
        }
        let stride = keys.stride.as_ref().map_or(Ok(UNIT), |stride| extent(stride)).key("stride")?;
        let diagonal = match keys.local {
            Some(LocalSolve::Diagonal) => self.split(keys, &fields).map(|[others, _]| others)?,
            _ if keys.constraints.is_some() => {
                return Err(Error::input(r#"goes with "local": "diagonal""#).under("constraints"));
            }
            _ => Vec::new(),
        };
        let weight = self.weight(keys)?;
        let patches = |members| Patches { members, stride, colour: Colour::All, weight, diagonal: diagonal.clone() };
        Ok(sets.into_iter().map(patches).collect())
    }

    fn shaped_patch(self, shape: PatchKind, fields: &[usize]) -> Vec<(usize, Cell)> {
        let dimension = self.context.dimension;
        let extent: Cell = std::array::from_fn(|axis| if axis < dimension { 3 } else { 1 });
        let nearby = cells(extent).map(|cell| -> Cell { std::array::from_fn(|axis| cell[axis] - extent[axis] / 2) });
        let belongs = |&(field, cell): &(usize, Cell)| {
            let point = (0..dimension).map(|axis| f64::from(cell[axis]) + self.context.fields[field].position[axis]);
            if shape == PatchKind::Star {
                point.clone().all(|x| x.abs() < 1.0) || point.map(f64::abs).sum::<f64>() <= 1.0
            } else {
                point.clone().all(|x| (0.0..=1.0).contains(&x))
            }
        };
        fields.iter().flat_map(|&field| nearby.clone().map(move |cell| (field, cell))).filter(belongs).collect()
    }

    fn member(self, member: &PatchMember, fields: &[usize]) -> Result<Vec<(usize, Cell)>> {
        let offset = self.context.vector(&member.offset, false).key("offset")?;
        let named = member.field.as_ref().map(|name| self.context.field(name)).transpose().key("field")?;
        let candidates = fields.iter().copied().filter(|&field| named.is_none_or(|named| named == field));
        let found = self.context.fields_at(offset, candidates).key("offset")?;
        if found.is_empty() {
            return Err(Error::input(format!(
                "{} lands on no field that is being smoothed",
                self.context.show(offset)
            ))
            .under("offset"));
        }
        Ok(found)
    }
}
