//! The keys of point, line and block smoothers, and of incomplete factorisations.

use super::context::MAX_REACH;
use super::smoothers::{Target, required};
use super::sublattices::sublattice;
use crate::case::description::kinds::{Grouping, Schedule};
use crate::case::description::{ColorFormula, Smoother, SweepOrder, text_of};
use crate::case::document::{OneOrMany, Shape};
use crate::error::Keyed;
use crate::formula::Formula;
use crate::method::{
    Cell, Colour, Ilu, MAX_HARMONICS, ORIGIN, Order, Period, Relaxation, Step, UNIT, WHOLE_LINE, checked_period, dot,
    volume,
};
use crate::spelling::{canonical, choose, excerpt};
use crate::{Error, Result};

/// The most unknowns in a block or a patch.
const MAX_PATCH: usize = 512;

/// The loop of a sweep, and for each pass over it whether it runs backwards.
pub(super) struct Direction {
    pub axes: [usize; 3],
    signs: Cell,
    pub passes: &'static [bool],
}

impl Direction {
    pub fn signs_of_passes(&self) -> impl Iterator<Item = Cell> {
        self.passes.iter().map(|&backward| self.signs.map(|sign| if backward { -sign } else { sign }))
    }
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
            Schedule::Colours if keys.colors.is_none() => residues(context.counts(&[Formula::from(2.0)], 1, 2)?.into()),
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

    pub fn ilu(self, keys: &Smoother) -> Result<Vec<Step>> {
        let (context, fields) = (self.context, self.chosen_fields(keys)?);
        let of_offset = |offset: &OneOrMany<Formula>| {
            let (offset, mut couplings) = (context.vector(offset, false)?, Vec::new());
            for &row in &fields {
                let point = std::array::from_fn(|axis| context.fields[row].position[axis] + offset[axis]);
                let found = context.fields_at(point, fields.iter().copied())?;
                couplings.extend(found.into_iter().map(|(column, shift)| (row, column, shift)));
            }
            match couplings.is_empty() {
                true => Err(Error::input(format!("{} leads from no smoothed field to another", context.show(offset)))),
                false => Ok(couplings),
            }
        };
        let listed =
            keys.fill.iter().flat_map(|list| list.iter()).enumerate().map(|(k, offset)| of_offset(offset).item(k));
        let mut fill = listed.collect::<Result<Vec<_>>>().key("fill")?.concat();
        fill.sort();
        fill.dedup();
        let sigma = keys.sigma.as_ref().map_or(Ok(0.0), |sigma| context.scope.real(sigma)).key("sigma")?;
        let (direction, weight) = (self.direction(keys, true).key("direction")?, self.weight(keys)?);
        self.reserve(direction.passes.len() - 1)?;
        let ilu = Ilu { fields, fill, sigma, axes: direction.axes, signs: UNIT, weight };
        Ok(direction.signs_of_passes().map(|signs| Step::Ilu(Ilu { signs, ..ilu.clone() })).collect())
    }

    fn axis(self, letter: char) -> Option<usize> {
        "xyz"[..self.context.dimension].find(letter.to_ascii_lowercase())
    }

    pub fn direction(self, keys: &Smoother, ordered: bool) -> Result<Direction> {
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

    pub fn colours(self, keys: &Smoother) -> Result<Vec<Colour>> {
        let typed = match &keys.colors {
            None => return Ok(vec![Colour::All]),
            Some(Shape::Object(formula)) => return self.colours_by_formula(formula),
            Some(Shape::List(period)) => OneOrMany::Many(period.clone()),
            Some(Shape::Scalar(word)) => match canonical(&text_of(word)).as_str() {
                "red-black" => return Ok(self.red_black()),
                "sqrt3" => "sqrt3".into(),
                _ => {
                    return Err(Error::input(
                        "must be `red-black`, `sqrt3`, a list with the period in each direction, a matrix, or a `count` with an `index`",
                    ));
                }
            },
        };
        let period = sublattice(&typed, &self.context.scope, self.context.dimension, MAX_REACH as usize)?.period();
        Ok(residues(checked_period(period)?))
    }

    /// The cells k with (index · k) mod count = 0, 1, … in turn.
    fn colours_by_formula(self, ColorFormula { count, index }: &ColorFormula) -> Result<Vec<Colour>> {
        let total = super::context::count(&self.context.scope, count, 1..=MAX_HARMONICS).key("count")? as i32;
        let index = self.context.vector(index, true).key("index")?;
        if index.iter().any(|x| x.fract() != 0.0) {
            return Err(Error::input("must be whole numbers").under("index"));
        }
        let index = index.map(|x| x.rem_euclid(total.into()) as i32);
        let period = Period::kernel(index, total);
        let colour = |value: i32| match period.cells().find(|&cell| dot(index, cell) % total == value) {
            Some(residue) => Ok(Colour::Residue { period, residue }),
            None => {
                Err(Error::input(format!("has a divisor in common with `count`, so no cell has the colour {value}"))
                    .under("index"))
            }
        };
        (0..total).map(colour).collect()
    }
}

fn residues(period: Period) -> Vec<Colour> {
    period.cells().map(|residue| Colour::Residue { period, residue }).collect()
}

pub(super) fn reversed_if<T: Copy>(backward: bool, items: &[T]) -> Vec<T> {
    if backward { items.iter().rev().copied().collect() } else { items.to_vec() }
}

pub(super) fn check_size(unknowns: usize) -> Result<()> {
    if unknowns > MAX_PATCH {
        return Err(Error::input(format!("a block or patch has {unknowns} unknowns; the limit is {MAX_PATCH}")));
    }
    Ok(())
}
