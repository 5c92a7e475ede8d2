//! Evaluates the guides, which lead to where a symbol is singular or nearly so.

use super::seed::Guide;
use crate::Result;
use crate::fourier::function::{Evaluator, Function};
use crate::linalg::{Batch, Frequency};

pub(super) struct Guides<'a> {
    function: Evaluator<'a>,
    nearness: Evaluator<'a>,
}

/// A guide at one frequency.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    /// Infinite where the symbol is singular.
    pub value: f64,
    /// The condition number of all that was inverted for it.
    pub condition: f64,
}

impl<'a> Guides<'a> {
    pub fn new(function: &'a Function, nearness: &'a Function) -> Self {
        Self { function: function.evaluator(), nearness: nearness.evaluator() }
    }

    /// Each lane's guide at its frequency. The guides are all the operator's, or all of inverses.
    pub fn read(&mut self, guides: &Batch<Guide>, theta: &Batch<Frequency>) -> Result<Batch<Reading>> {
        let (values, evaluator) = if guides[0] == Guide::Operator {
            (self.nearness.values(theta, 0.0)?, &self.nearness)
        } else {
            self.function.run(theta);
            self.function.check_progress()?;
            let of_lane = |lane: usize| match guides[lane] {
                Guide::Inverses(group) => self.function.group_condition(group)[lane],
                Guide::Operator => f64::NAN,
            };
            (std::array::from_fn(of_lane), &self.function)
        };
        let or_infinite = |number: f64| if number.is_nan() { f64::INFINITY } else { number };
        Ok(std::array::from_fn(|lane| Reading {
            value: or_infinite(values[lane]),
            condition: or_infinite(evaluator.condition()[lane]),
        }))
    }
}
