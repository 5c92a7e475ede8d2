//! The names of smoothers, and the keys that each takes.

use super::file::SmootherKeys;
use crate::spelling::choose;
use crate::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Richardson,
    Relaxation(Grouping, Schedule),
    Vanka,
    Chebyshev,
    Auxiliary,
    Distributive,
    Sequence,
}

/// What is solved for at once.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Grouping {
    Point,
    Line,
    Block,
}

/// When the groups take their turn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Schedule {
    Simultaneous,
    InOrder,
    ThereAndBack,
    RedBlack,
    Colours,
}

const KINDS: [(&str, Kind); 20] = {
    use Grouping::{Block, Line, Point};
    use Schedule::{Colours, InOrder, RedBlack, Simultaneous, ThereAndBack};
    [
        ("richardson", Kind::Richardson),
        ("jacobi", Kind::Relaxation(Point, Simultaneous)),
        ("gauss-seidel", Kind::Relaxation(Point, InOrder)),
        ("sor", Kind::Relaxation(Point, InOrder)),
        ("symmetric-gauss-seidel", Kind::Relaxation(Point, ThereAndBack)),
        ("ssor", Kind::Relaxation(Point, ThereAndBack)),
        ("red-black", Kind::Relaxation(Point, RedBlack)),
        ("multicolor", Kind::Relaxation(Point, Colours)),
        ("line-jacobi", Kind::Relaxation(Line, Simultaneous)),
        ("line-gauss-seidel", Kind::Relaxation(Line, InOrder)),
        ("line", Kind::Relaxation(Line, InOrder)),
        ("zebra", Kind::Relaxation(Line, RedBlack)),
        ("block-jacobi", Kind::Relaxation(Block, Simultaneous)),
        ("block-gauss-seidel", Kind::Relaxation(Block, InOrder)),
        ("red-black-block", Kind::Relaxation(Block, RedBlack)),
        ("vanka", Kind::Vanka),
        ("chebyshev", Kind::Chebyshev),
        ("auxiliary", Kind::Auxiliary),
        ("distributive", Kind::Distributive),
        ("sequence", Kind::Sequence),
    ]
};

pub(super) fn names() -> Vec<&'static str> {
    KINDS.iter().map(|(name, _)| *name).collect()
}

impl Kind {
    pub fn named(name: &str) -> Result<Self> {
        choose("smoother kind", name, &KINDS).copied()
    }

    /// The keys that it takes, beside `kind` and `repeat`.
    pub fn keys(self) -> Vec<&'static str> {
        match self {
            Self::Richardson => vec!["weight"],
            Self::Relaxation(grouping, schedule) => {
                let extent: &[&str] = match grouping {
                    Grouping::Point => &[],
                    Grouping::Line => &["axis"],
                    Grouping::Block => &["block"],
                };
                let turns: &[&str] = match schedule {
                    Schedule::Simultaneous => &[],
                    Schedule::InOrder | Schedule::ThereAndBack => &["direction", "order"],
                    Schedule::RedBlack => &["direction"],
                    Schedule::Colours => &["direction", "colors"],
                };
                [&["weight", "fields", "collective", "owner"], extent, turns].concat()
            }
            Self::Vanka => vec!["weight", "fields", "patch", "stride", "colors", "direction"],
            Self::Chebyshev => vec!["degree", "bounds", "smoother"],
            Self::Auxiliary => vec!["prolongation", "restriction", "smoother"],
            Self::Distributive => vec!["prolongation", "smoother"],
            Self::Sequence => vec!["smoother"],
        }
    }

    /// Refuses a key that this kind would ignore.
    pub fn check(self, keys: &SmootherKeys) -> Result<()> {
        let given = [
            ("weight", keys.weight.is_some()),
            ("fields", keys.fields.is_some()),
            ("collective", keys.collective.is_some()),
            ("direction", keys.direction.is_some()),
            ("order", keys.order.is_some()),
            ("owner", keys.owner.is_some()),
            ("axis", keys.axis.is_some()),
            ("block", keys.block.is_some()),
            ("colors", keys.colors.is_some()),
            ("patch", keys.patch.is_some()),
            ("stride", keys.stride.is_some()),
            ("degree", keys.degree.is_some()),
            ("bounds", keys.bounds.is_some()),
            ("prolongation", keys.prolongation.is_some()),
            ("restriction", keys.restriction.is_some()),
            ("smoother", keys.smoother.is_some()),
        ];
        let taken = self.keys();
        match given.into_iter().find(|(key, is_given)| *is_given && !taken.contains(key)) {
            Some((key, _)) => Err(Error::input(format!(
                "`{}` does not take this key; it takes {}, repeat",
                keys.kind,
                taken.join(", ")
            ))
            .under(key)),
            None => Ok(()),
        }
    }
}
