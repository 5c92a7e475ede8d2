//! A study as users write it: one command, repeated over parts and lists of values.

use schemars::{JsonSchema, SchemaGenerator};
use serde::Deserialize;
use serde_json::Value;

use super::command::{self, Command, Text};
use super::style::FigureStyle;
use crate::case::{Depth, Named, option_names};
use crate::{Case, Error, Result};

/// What `lfa run` computes and draws. It has one command, whose keys are that command's options.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(default, rename_all = "kebab-case", deny_unknown_fields)]
pub struct Study {
    /// The name of its files, without an ending.
    pub(crate) name: Option<String>,
    /// The title of its figure and table; in a part, that part's label.
    pub(crate) title: Option<String>,
    /// A remark under its table and in the index.
    pub(crate) description: Option<String>,
    /// Parameters to change.
    pub(crate) parameters: Named<Text>,
    /// Choices that replace the case's own.
    #[schemars(extend("propertyNames" = { "enum": option_names() }))]
    pub(crate) method: Named<Text>,
    /// Lists of values for parameters or options. The command runs for every combination, the last name fastest.
    pub(crate) each: Named<Vec<Text>>,
    /// Variations of this study, which take over its keys and share its figure and table.
    pub(crate) parts: Vec<Study>,
    /// Published values to set beside ours, one for each combination.
    pub(crate) printed: Vec<Text>,
    /// A name from `each` whose values become the table's columns.
    pub(crate) across: Option<String>,
    /// How its figure looks.
    pub(crate) figure: Option<FigureStyle>,
    symbol: Option<command::Symbol>,
    smoothing: Option<command::Smoothing>,
    two_grid: Option<command::TwoGrid>,
    ellipticity: Option<command::Ellipticity>,
    map: Option<command::Map>,
    eigenvalues: Option<command::Eigenvalues>,
    sweep: Option<command::Sweep>,
    validate: Option<command::Validate>,
    solve: Option<command::Solve>,
    tune: Option<command::Tune>,
    show: Option<command::Show>,
    /// The command, if it was given in Rust.
    #[serde(skip)]
    typed: Option<Command>,
    #[serde(skip)]
    pub(crate) seed: u64,
    #[serde(skip)]
    pub(crate) keeps_going: bool,
}

impl Study {
    /// A study of one command.
    ///
    /// ```
    /// use lfakit::command::{Answer, Smoothing};
    /// use lfakit::{Case, Study};
    ///
    /// let study = Study::new(Smoothing::default()).each("smoother", ["jacobi", "gauss-seidel"]);
    /// let results = study.run(&Case::builtin("poisson-2d")?)?;
    /// assert!(matches!(results.answers()[1], Answer::Factor(ref mu) if (mu.factor - 0.5).abs() < 1e-9));
    /// # let folder = tempfile::tempdir().unwrap();
    /// # let path = folder.path().join("factors.tex");
    /// results.save(path)?;
    /// # Ok::<(), lfakit::Error>(())
    /// ```
    pub fn new(command: impl Into<Command>) -> Self {
        Self { typed: Some(command.into()), ..Self::default() }
    }

    /// A study from its JSON, as it stands in a case file.
    pub fn from_json(text: &str) -> Result<Self> {
        crate::case::read_value(text.trim())
    }

    /// Repeats the command for each value of a parameter or an option. Several of these are combined.
    #[must_use]
    pub fn each(mut self, name: &str, values: impl IntoIterator<Item = impl ToString>) -> Self {
        self.each.0.push((name.into(), values.into_iter().map(|value| Text(value.to_string())).collect()));
        self
    }

    /// The title of its figure and table.
    #[must_use]
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: Some(title.into()), ..self }
    }

    /// How its figure looks.
    #[must_use]
    pub fn figure(self, style: FigureStyle) -> Self {
        Self { figure: Some(style), ..self }
    }

    /// The seed of all that is random; by default 0.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Goes on when the command fails for some of its combinations. Each of those is then an
    /// [`Answer::Failure`](command::Answer::Failure), and [`Results::check`](crate::Results::check) gives the error.
    /// A study that is cancelled, or fails for every combination, is still an error as a whole.
    #[must_use]
    pub fn keep_going(self) -> Self {
        Self { keeps_going: true, ..self }
    }

    /// The JSON Schema of case files with their studies.
    pub fn schema() -> Value {
        let (mut schema, mut generator) = (Case::schema(), SchemaGenerator::default());
        schema["properties"]["studies"]["items"] = generator.subschema_for::<Self>().to_value();
        for (name, definition) in generator.take_definitions(true) {
            schema["$defs"][name] = definition;
        }
        schema["$defs"]["Study"]["description"] = "One command, repeated over parts and lists of values.".into();
        schema
    }

    /// The studies of a case; if it has none, its smoothing factor where there is one, its two-grid factor and a map.
    pub(crate) fn all_of(case: &Case) -> Result<Vec<Self>> {
        let named = |name: &str, command: Command| Self { name: Some(name.into()), ..Self::new(command) };
        Ok(Some(case.studies::<Vec<Self>>()?).filter(|own| !own.is_empty()).unwrap_or_else(|| {
            let lowers_degree = case.method(Depth::Finest).is_ok_and(|method| method.lowers_degree);
            let smoothing = (!lowers_degree).then(|| named("smoothing", command::Smoothing::default().into()));
            let cycle =
                [named("two-grid", command::TwoGrid::default().into()), named("map", command::Map::default().into())];
            smoothing.into_iter().chain(cycle).collect()
        }))
    }

    pub(super) fn own_command(&self) -> Result<Option<Command>> {
        let study = self.clone();
        let commands = [
            study.typed,
            study.symbol.map(Command::Symbol),
            study.smoothing.map(Command::Smoothing),
            study.two_grid.map(Command::TwoGrid),
            study.ellipticity.map(Command::Ellipticity),
            study.map.map(Command::Map),
            study.eigenvalues.map(Command::Eigenvalues),
            study.sweep.map(Command::Sweep),
            study.validate.map(Command::Validate),
            study.solve.map(Command::Solve),
            study.tune.map(Command::Tune),
            study.show.map(Command::Show),
        ];
        let mut commands = commands.into_iter().flatten();
        match (commands.next(), commands.next()) {
            (_, Some(_)) => Err(Error::input("a study has one command; for several, use `parts`")),
            (command, None) => Ok(command),
        }
    }
}
