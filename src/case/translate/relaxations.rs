//! The keys of point, line, block and patch smoothers.

use super::context::MAX_REACH;
use super::smoothers::{Target, required};
use crate::case::description::kinds::{Grouping, Schedule};
use crate::case::description::{PatchKind, PatchMember, Smoother, SweepOrder, text_of};
use crate::case::document::Shape;
use crate::error::Keyed;
use crate::formula::Formula;
use crate::method::{
    Cell, Colour, ORIGIN, Order, Patches, Relaxation, Step, UNIT, WHOLE_LINE, cells, checked_period, volume,
};
use crate::spelling::{canonical, choose, excerpt};
use crate::{Error, Result};

/// The most unknowns in a block or a patch.
const MAX_PATCH: usize = 128;

/// The loop of a sweep, and for each pass over it whether it runs backwards.
struct Direction {
    axes: [usize; 3],
    signs: Cell,
    passes: &'static [bool],
}

impl Target<'_> {
    pub fn relaxations(self, grouping: Grouping, schedule: Schedule, keys: &Smoother) -> Result<Vec<Step>> {
        let context = self.context;
        let ordered = matches!(schedule, Schedule::InOrder | Schedule::ThereAndBack);
        let mut direction = self.direction(keys, ordered).key("direction")?;
        if schedule == Schedule::ThereAndBack {
            direction.passes = if direction.passes[0] { &[true, false] } else { &[false, true] };
        }
        let base = Relaxation {
            collective: keys.collective.unwrap_or(grouping != Grouping::Point),
            owner: keys.owner.as_ref().map_or(Ok(ORIGIN), |owner| context.counts(owner, 0, 1)).key("owner")?,
            weight: self.weight(keys)?,
            ..Relaxation::jacobi(&self.chosen_fields(keys)?)
        };
        let blocks = match grouping {
            Grouping::Point => vec![UNIT],
            Grouping::Block => {
                vec![context.counts(required(&keys.block, "block")?, 1, MAX_REACH as usize).key("block")?]
            }
            Grouping::Line => {
                keys.axis.as_ref().map_or(Ok(vec![[WHOLE_LINE, 1, 1]]), |axes| self.lines(axes)).key("axis")?
            }
        };
        check_size(blocks.iter().map(|&block| volume(block)).max().unwrap_or(0) * base.fields.len()).key("block")?;
        let colours = match schedule {
            Schedule::RedBlack => self.red_black(),
            Schedule::Colours if keys.colors.is_none() => residues(context.counts(&[Formula::from(2.0)], 1, 2)?),
            _ => self.colours(keys).key("colors")?,
        };
        self.reserve(blocks.len() * direction.passes.len() * colours.len() - 1)?;

        let mut steps = Vec::new();
        for (block, &backward) in
            blocks.iter().flat_map(|&block| direction.passes.iter().map(move |pass| (block, pass)))
        {
            let signs = direction.signs.map(|sign| if backward { -sign } else { sign });
            let order = match keys.order {
                _ if !ordered => Order::Simultaneous,
                Some(SweepOrder::Wavefront) => Order::Orthant { signs },
                _ => Order::Lexicographic { axes: direction.axes, signs },
            };
            let step = |colour: Colour| Relaxation {
                block,
                order,
                colour,
                fields: reversed_if(backward, &base.fields),
                ..base
            };
            steps.extend(reversed_if(backward, &colours).into_iter().map(step).map(Step::Relaxation));
        }
        Ok(steps)
    }

    pub fn patches(self, keys: &Smoother) -> Result<Vec<Step>> {
        let fields = self.chosen_fields(keys)?;
        let mut members = match &keys.patch {
            None => self.shaped_patch(PatchKind::Cell, &fields),
            Some(Shape::Scalar(shape)) => self.shaped_patch(*shape, &fields),
            Some(Shape::List(members)) => {
                let listed = members.iter().enumerate().map(|(index, member)| self.member(member, &fields).item(index));
                listed.collect::<Result<Vec<_>>>().key("patch")?.concat()
            }
            Some(Shape::Object(never)) => match *never {},
        };
        members.sort();
        members.dedup();
        check_size(members.len())
            .and(if members.is_empty() { Err(Error::input("the patch is empty")) } else { Ok(()) })
            .key("patch")?;
        let stride = keys
            .stride
            .as_ref()
            .map_or(Ok(UNIT), |stride| self.context.counts(stride, 1, MAX_REACH as usize))
            .key("stride")?;
        let (weight, colours) = (self.weight(keys)?, self.colours(keys).key("colors")?);
        let passes = self.direction(keys, false).key("direction")?.passes;
        self.reserve(passes.len() * colours.len() - 1)?;
        let turns = passes.iter().flat_map(|&backward| reversed_if(backward, &colours));
        Ok(turns.map(|colour| Step::Patches(Patches { members: members.clone(), stride, colour, weight })).collect())
    }

    fn chosen_fields(self, keys: &Smoother) -> Result<Vec<usize>> {
        let Some(names) = &keys.fields else { return Ok(self.fields.to_vec()) };
        let fields = self.context.field_list(names).key("fields")?;
        match fields.iter().find(|field| !self.fields.contains(field)) {
            Some(&field) => Err(Error::input(format!(
                "`{}` is not among the fields that are being smoothed",
                self.context.fields[field].name
            ))),
            None => Ok(fields),
        }
        .key("fields")
    }

    fn axis(self, letter: char) -> Option<usize> {
        "xyz"[..self.context.dimension].find(letter.to_ascii_lowercase())
    }

    fn direction(self, keys: &Smoother, ordered: bool) -> Result<Direction> {
        let mut direction = Direction { axes: [0, 1, 2], signs: UNIT, passes: &[false] };
        match &keys.direction {
            None => {}
            Some(Shape::Scalar(word)) => {
                let passes: [(&str, &[bool]); 3] =
                    [("forward", &[false]), ("backward", &[true]), ("symmetric", &[false, true])];
                direction.passes = choose("direction", word, &passes)?;
            }
            Some(Shape::List(words)) if ordered => {
                let signed = |word: &String| match word.trim().chars().collect::<Vec<char>>()[..] {
                    [letter] | ['+', letter] => Some((self.axis(letter)?, 1)),
                    ['-' | '−', letter] => Some((self.axis(letter)?, -1)),
                    _ => None,
                };
                let axes: Vec<(usize, i32)> = words.iter().filter_map(signed).collect();
                let dimension = self.context.dimension;
                if words.len() != dimension || !(0..dimension).all(|axis| axes.iter().any(|found| found.0 == axis)) {
                    return Err(Error::input(
                        r#"must list each axis once with its sign, fastest first, as in ["+x", "-y"]"#,
                    ));
                }
                for (rank, (axis, sign)) in axes.into_iter().enumerate() {
                    (direction.axes[rank], direction.signs[axis]) = (axis, sign);
                }
            }
            Some(_) => return Err(Error::input("colours are taken `forward`, `backward` or `symmetric`")),
        }
        Ok(direction)
    }

    /// The blocks of lines or planes along these axes.
    fn lines(self, words: &[String]) -> Result<Vec<Cell>> {
        let spanning =
            |axes: &[usize]| -> Cell { std::array::from_fn(|axis| if axes.contains(&axis) { WHOLE_LINE } else { 1 }) };
        let mut blocks = Vec::new();
        for word in words {
            match word.chars().map(|letter| self.axis(letter)).collect::<Option<Vec<usize>>>() {
                _ if canonical(word) == "alternating" => {
                    blocks.extend((0..self.context.dimension).map(|axis| spanning(&[axis])))
                }
                Some(axes) if !axes.is_empty() => blocks.push(spanning(&axes)),
                _ => {
                    return Err(Error::input(format!(
                        "`{}` is not an axis of this case, a plane such as `xy`, or `alternating`",
                        excerpt(word)
                    )));
                }
            }
        }
        if blocks.is_empty() { Err(Error::input("the list is empty")) } else { Ok(blocks) }
    }

    fn red_black(self) -> Vec<Colour> {
        [false, true].map(|odd| Colour::Parity { odd, dimension: self.context.dimension }).to_vec()
    }

    fn colours(self, keys: &Smoother) -> Result<Vec<Colour>> {
        let period = match &keys.colors {
            None => return Ok(vec![Colour::All]),
            Some(Shape::Scalar(word)) if canonical(&text_of(word)) == "red-black" => return Ok(self.red_black()),
            Some(Shape::Scalar(_)) => {
                return Err(Error::input("must be `red-black`, or a list with the period in each direction"));
            }
            Some(Shape::List(period)) => period,
            Some(Shape::Object(never)) => match *never {},
        };
        Ok(residues(checked_period(self.context.counts(period, 1, MAX_REACH as usize)?)?))
    }

    fn shaped_patch(self, shape: PatchKind, fields: &[usize]) -> Vec<(usize, Cell)> {
        let dimension = self.context.dimension;
        let extent: Cell = std::array::from_fn(|axis| if axis < dimension { 3 } else { 1 });
        let nearby = cells(extent).map(|cell| -> Cell { std::array::from_fn(|axis| cell[axis] - extent[axis] / 2) });
        let belongs = |&(field, cell): &(usize, Cell)| {
            let point = (0..dimension).map(|axis| f64::from(cell[axis]) + self.context.fields[field].position[axis]);
            match shape {
                PatchKind::Cell => point.clone().all(|x| (0.0..=1.0).contains(&x)),
                PatchKind::Star => point.clone().all(|x| x.abs() < 1.0) || point.map(f64::abs).sum::<f64>() <= 1.0,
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

fn residues(period: Cell) -> Vec<Colour> {
    cells(period).map(|residue| Colour::Residue { period, residue }).collect()
}

fn reversed_if<T: Copy>(backward: bool, items: &[T]) -> Vec<T> {
    if backward { items.iter().rev().copied().collect() } else { items.to_vec() }
}

fn check_size(unknowns: usize) -> Result<()> {
    if unknowns > MAX_PATCH {
        return Err(Error::input(format!("a block or patch has {unknowns} unknowns; the limit is {MAX_PATCH}")));
    }
    Ok(())
}
