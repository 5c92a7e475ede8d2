//! The names of smoothers, and the keys that each takes.

use super::keys::Keys;
use super::smoother::Smoother;
use crate::spelling::choose;
use crate::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum SmootherKind {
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
        const KINDS: &[(&str, SmootherKind)] = {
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
    richardson "richardson" => SmootherKind::Richardson,
    jacobi "jacobi" => SmootherKind::Relaxation(Point, Simultaneous),
    gauss_seidel "gauss-seidel" => SmootherKind::Relaxation(Point, InOrder),
    sor "sor" => SmootherKind::Relaxation(Point, InOrder),
    symmetric_gauss_seidel "symmetric-gauss-seidel" => SmootherKind::Relaxation(Point, ThereAndBack),
    ssor "ssor" => SmootherKind::Relaxation(Point, ThereAndBack),
    red_black "red-black" => SmootherKind::Relaxation(Point, RedBlack),
    multicolor "multicolor" => SmootherKind::Relaxation(Point, Colours),
    line_jacobi "line-jacobi" => SmootherKind::Relaxation(Line, Simultaneous),
    line_gauss_seidel "line-gauss-seidel" => SmootherKind::Relaxation(Line, InOrder),
    line "line" => SmootherKind::Relaxation(Line, InOrder),
    zebra "zebra" => SmootherKind::Relaxation(Line, RedBlack),
    block_jacobi "block-jacobi" => SmootherKind::Relaxation(Block, Simultaneous),
    block_gauss_seidel "block-gauss-seidel" => SmootherKind::Relaxation(Block, InOrder),
    red_black_block "red-black-block" => SmootherKind::Relaxation(Block, RedBlack),
    downwind "downwind" => SmootherKind::Downwind,
    vanka "vanka" => SmootherKind::Vanka,
    schwarz "schwarz" => SmootherKind::Schwarz,
    ilu "ilu" => SmootherKind::Ilu,
    braess_sarazin "braess-sarazin" => SmootherKind::BraessSarazin,
    uzawa "uzawa" => SmootherKind::Uzawa,
    chebyshev "chebyshev" => SmootherKind::Chebyshev,
    auxiliary "auxiliary" => SmootherKind::Auxiliary,
    distributive "distributive" => SmootherKind::Distributive,
    sequence "sequence" => SmootherKind::Sequence,
}

pub(crate) fn names() -> Vec<&'static str> {
    KINDS.iter().map(|(name, _)| *name).collect()
}

impl SmootherKind {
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
