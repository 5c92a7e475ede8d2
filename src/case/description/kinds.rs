//! The names of smoothers, and the keys that each takes.

use super::keys::Keys;
use super::smoother::Smoother;
use crate::spelling::choose;
use crate::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Richardson,
    Relaxation(Grouping, Schedule),
    Downwind,
    Vanka,
    Schwarz,
    Ilu,
    BraessSarazin,
    Uzawa,
    Chebyshev,
    Auxiliary,
    Distributive,
    Sequence,
}

/// What is solved for at once.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Grouping {
    Point,
    Line,
    Block,
}

/// When the groups take their turn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Schedule {
    Simultaneous,
    InOrder,
    ThereAndBack,
    RedBlack,
    Colours,
}

/// Declares each kind once: its constructor, its name and its meaning.
macro_rules! kinds {
    ($($constructor:ident $name:literal => $kind:expr,)*) => {
        const KINDS: &[(&str, Kind)] = {
            use Grouping::*;
            use Schedule::*;
            &[$(($name, $kind)),*]
        };

        impl Smoother {$(
            #[doc = concat!("The kind `", $name, "`.")]
            pub fn $constructor() -> Self {
                Self { kind: $name.into(), ..Self::default() }
            }
        )*}
    };
}

kinds! {
    richardson "richardson" => Kind::Richardson,
    jacobi "jacobi" => Kind::Relaxation(Point, Simultaneous),
    gauss_seidel "gauss-seidel" => Kind::Relaxation(Point, InOrder),
    sor "sor" => Kind::Relaxation(Point, InOrder),
    symmetric_gauss_seidel "symmetric-gauss-seidel" => Kind::Relaxation(Point, ThereAndBack),
    ssor "ssor" => Kind::Relaxation(Point, ThereAndBack),
    red_black "red-black" => Kind::Relaxation(Point, RedBlack),
    multicolor "multicolor" => Kind::Relaxation(Point, Colours),
    line_jacobi "line-jacobi" => Kind::Relaxation(Line, Simultaneous),
    line_gauss_seidel "line-gauss-seidel" => Kind::Relaxation(Line, InOrder),
    line "line" => Kind::Relaxation(Line, InOrder),
    zebra "zebra" => Kind::Relaxation(Line, RedBlack),
    block_jacobi "block-jacobi" => Kind::Relaxation(Block, Simultaneous),
    block_gauss_seidel "block-gauss-seidel" => Kind::Relaxation(Block, InOrder),
    red_black_block "red-black-block" => Kind::Relaxation(Block, RedBlack),
    downwind "downwind" => Kind::Downwind,
    vanka "vanka" => Kind::Vanka,
    schwarz "schwarz" => Kind::Schwarz,
    ilu "ilu" => Kind::Ilu,
    braess_sarazin "braess-sarazin" => Kind::BraessSarazin,
    uzawa "uzawa" => Kind::Uzawa,
    chebyshev "chebyshev" => Kind::Chebyshev,
    auxiliary "auxiliary" => Kind::Auxiliary,
    distributive "distributive" => Kind::Distributive,
    sequence "sequence" => Kind::Sequence,
}

pub(crate) fn names() -> Vec<&'static str> {
    KINDS.iter().map(|(name, _)| *name).collect()
}

impl Kind {
    pub fn named(name: &str) -> Result<Self> {
        choose("smoother kind", name, KINDS).copied()
    }

    /// The keys that it takes, beside `kind` and `repeat`.
    pub fn keys(self) -> Vec<&'static str> {
        match self {
            Self::Richardson => vec!["weight", "fields", "preconditioner"],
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
            Self::Downwind => vec!["weight", "fields", "sweeps"],
            Self::Vanka => {
                vec!["weight", "fields", "patch", "block", "stride", "local", "constraints", "colors", "direction"]
            }
            Self::Schwarz => vec!["weight", "fields", "patch", "block", "stride", "local", "constraints", "direction"],
            Self::Ilu => vec!["weight", "fields", "fill", "sigma", "direction"],
            Self::BraessSarazin => vec!["weight", "alpha", "preconditioner", "schur", "constraints"],
            Self::Uzawa => vec!["weight", "alpha", "sigma", "smoother", "constraints"],
            Self::Chebyshev => vec!["weight", "degree", "polynomial", "bounds", "relative-bounds", "smoother"],
            Self::Auxiliary => vec!["prolongation", "restriction", "smoother"],
            Self::Distributive => vec!["prolongation", "smoother"],
            Self::Sequence => vec!["smoother"],
        }
    }

    /// Refuses a key that this kind would ignore.
    pub fn check(self, keys: &Smoother) -> Result<()> {
        let taken = self.keys();
        match keys.given_keys().into_iter().find(|key| key != "repeat" && !taken.contains(&key.as_str())) {
            Some(key) => Err(Error::input(format!(
                "`{}` does not take this key; it takes {}, repeat",
                keys.kind,
                taken.join(", ")
            ))
            .under(key)),
            None => Ok(()),
        }
    }
}
