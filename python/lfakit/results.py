"""The classes of results, for annotations and for `help`."""

# Generated from the declarations in Rust by `python/check --generate`. Do not edit.

from __future__ import annotations

from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ._results import AnyRecord, Record, Result, Table
from ._values import Array


class Symbol(Record):
    """A symbol at one frequency. Harmonics run x fastest, and fields faster still.

    Attributes
    ----------
    re
        The real parts, by rows.
    im
        The imaginary parts, by rows.
    radius
        The spectral radius, if it is square.
    warnings
        Reasons to doubt that the result is what was meant.
    matrix
        The entries.
    inputs
        All that it was computed from.
    each
        With `each`, the values that this record is for.
    error
        With `each` or two names in a sweep, why this record has no result.
    """

    re: Array
    im: Array
    radius: float | None
    warnings: list[str]
    matrix: NDArray[np.complex128]
    inputs: Inputs
    each: AnyRecord
    error: str | None


class SymbolResult(Symbol, Result):
    __doc__ = Symbol.__doc__


class SymbolTable(Table[Symbol]):
    """A `Symbol` for each combination of values. An attribute gives that key of them all."""

    _rows = Symbol
    re: Array
    im: Array
    radius: Array
    warnings: list[list[str]]
    matrix: list[NDArray[np.complex128]]
    inputs: list[Inputs]
    each: list[AnyRecord]
    error: list[str | None]


class Factor(Record):
    """A smoothing or convergence factor.

    Attributes
    ----------
    factor
        The factor; if it is `unbounded`, the largest value that was met.
    theta
        Where it is attained: a low frequency, or for smoothing the high one that dominates.
    wavelength
        2πh/|θ|, in cells if the case has no `h`. There is none at θ = 0.
    exceeds_domain
        Whether that wavelength is above 1. Between walls half a wave fits, so a solver may still meet the
        mode.
    fitting
        If so, the factor over the base frequencies whose wavelength is at most 1, if there are any. Sweeps
        leave it out.
    mode
        The harmonic that the worst mode of a cycle lives on. Sweeps and norms leave it out.
    left_out
        How many of the frequencies looked at were left out because the method is undefined there.
    limit
        Whether the factor is the limit towards a singular θ = 0.
    unbounded
        Whether the values grow without bound near `theta`.
    worst_at
        The values of `worst_over` that it is for, by name.
    proof
        The upper bound, if one was asked for.
    work
        The cost of the smoothing or of the cycle, in products with the operator.
    warnings
        Reasons to doubt that the result is what was meant.
    inputs
        All that it was computed from.
    each
        With `each`, the values that this record is for.
    error
        With `each` or two names in a sweep, why this record has no result.
    """

    factor: float
    theta: Array
    wavelength: float | None
    exceeds_domain: bool
    fitting: FittingModes | None
    mode: WorstMode | None
    left_out: int
    limit: bool
    unbounded: bool
    worst_at: AnyRecord
    proof: Proof
    work: float
    warnings: list[str]
    inputs: Inputs
    each: AnyRecord
    error: str | None


class FactorResult(Factor, Result):
    __doc__ = Factor.__doc__


class FactorTable(Table[Factor]):
    """A `Factor` for each combination of values. An attribute gives that key of them all."""

    _rows = Factor
    factor: Array
    theta: Array
    wavelength: Array
    exceeds_domain: list[bool]
    fitting: list[FittingModes | None]
    mode: list[WorstMode | None]
    left_out: Array
    limit: list[bool]
    unbounded: list[bool]
    worst_at: list[AnyRecord]
    proof: list[Proof]
    work: Array
    warnings: list[list[str]]
    inputs: list[Inputs]
    each: list[AnyRecord]
    error: list[str | None]


class Ellipticity(Record):
    """The measure of h-ellipticity.

    Attributes
    ----------
    ellipticity
        The least |det A| on the high frequencies, over the greatest on all.
    warnings
        Reasons to doubt that the result is what was meant.
    inputs
        All that it was computed from.
    each
        With `each`, the values that this record is for.
    error
        With `each` or two names in a sweep, why this record has no result.
    """

    ellipticity: float
    warnings: list[str]
    inputs: Inputs
    each: AnyRecord
    error: str | None


class EllipticityResult(Ellipticity, Result):
    __doc__ = Ellipticity.__doc__


class EllipticityTable(Table[Ellipticity]):
    """A `Ellipticity` for each combination of values. An attribute gives that key of them all."""

    _rows = Ellipticity
    ellipticity: Array
    warnings: list[list[str]]
    inputs: list[Inputs]
    each: list[AnyRecord]
    error: list[str | None]


class Map(Record):
    """A symbol's radius, norm or entry over θ.

    Attributes
    ----------
    maximum
        The greatest value in the window.
    theta
        Where it is attained, in the components of θ that are not held fixed.
    supremum
        Whether that is the supremum, which may lie between the samples, rather than the greatest sample.
    left_out
        How many samples have no value.
    slice
        The component that is held fixed, and its value.
    window
        The range of each axis.
    resolution
        The intervals along each axis.
    warnings
        Reasons to doubt that the result is what was meant.
    zones
        The outlines on an oblique lattice or coarsening.
    values
        The samples, NaN where there is none; `values[j, i]` is at `theta1i` and `theta2j`.
    theta1
        The samples of component 1 of θ, if that is an axis.
    theta2
        The samples of component 2 of θ, if that is an axis.
    theta3
        The samples of component 3 of θ, if that is an axis.
    k1
        With `zones`, those of component 1 of the wave vector.
    k2
        With `zones`, those of component 2 of the wave vector.
    inputs
        All that it was computed from.
    each
        With `each`, the values that this record is for.
    error
        With `each` or two names in a sweep, why this record has no result.
    """

    maximum: float
    theta: Array
    supremum: bool
    left_out: int
    slice: Array | None
    window: Array
    resolution: int
    warnings: list[str]
    zones: Zones
    values: Array
    theta1: Array
    theta2: Array
    theta3: Array
    k1: Array
    k2: Array
    inputs: Inputs
    each: AnyRecord
    error: str | None


class MapResult(Map, Result):
    __doc__ = Map.__doc__


class MapTable(Table[Map]):
    """A `Map` for each combination of values. An attribute gives that key of them all."""

    _rows = Map
    maximum: Array
    theta: Array
    supremum: list[bool]
    left_out: Array
    slice: Array
    window: Array
    resolution: Array
    warnings: list[list[str]]
    zones: list[Zones]
    values: Array
    theta1: Array
    theta2: Array
    theta3: Array
    k1: Array
    k2: Array
    inputs: list[Inputs]
    each: list[AnyRecord]
    error: list[str | None]


class Spectrum(Record):
    """The eigenvalues of a symbol over a grid of frequencies.

    Attributes
    ----------
    radius
        The largest modulus.
    count
        The number of eigenvalues.
    resolution
        The frequencies per direction.
    warnings
        Reasons to doubt that the result is what was meant.
    re
        The real parts.
    im
        The imaginary parts.
    values
        The eigenvalues.
    inputs
        All that it was computed from.
    each
        With `each`, the values that this record is for.
    error
        With `each` or two names in a sweep, why this record has no result.
    """

    radius: float
    count: int
    resolution: int
    warnings: list[str]
    re: Array
    im: Array
    values: NDArray[np.complex128]
    inputs: Inputs
    each: AnyRecord
    error: str | None


class SpectrumResult(Spectrum, Result):
    __doc__ = Spectrum.__doc__


class SpectrumTable(Table[Spectrum]):
    """A `Spectrum` for each combination of values. An attribute gives that key of them all."""

    _rows = Spectrum
    radius: Array
    count: Array
    resolution: Array
    warnings: list[list[str]]
    re: Array
    im: Array
    values: list[NDArray[np.complex128]]
    inputs: list[Inputs]
    each: list[AnyRecord]
    error: list[str | None]


class Validation(Record):
    """The result of a validation.

    Attributes
    ----------
    predicted
        The maximum over a periodic grid's own frequencies. With walls it is the supremum, and with varying
        coefficients the worst supremum of those frozen at a point.
    predicted_grids
        The grids that `predicted` is for. They are fewer than `grids` if the symbol of the whole cycle is
        too large.
    supremum
        The supremum over all frequencies, which a periodic grid may miss. Such a grid has it beside its own
        maximum for up to 256 harmonics times fields.
    unbounded
        Whether the factor grows without bound near some frequency. `supremum` is then the largest value
        that was met.
    measured
        The cycle's spectral radius on a periodic grid; otherwise the mean over the last ten cycles.
    transient
        With walls or varying coefficients, the factor of the first cycle from a windowed wave of the
        predicted worst mode.
    transient_predicted
        The factor that LFA gives for that wave. It is less than `predicted` if the grid cannot resolve the
        peak.
    frozen_at
        With varying coefficients, the point that `predicted` is for.
    gap
        `measured` − `predicted`.
    verdict
        How they compare.
    explanation
        The verdict in words.
    cells
        Cells along the first side.
    shape
        Cells in each direction.
    grids
        The grids in the cycle.
    boundary
        The boundary condition, or `Mixed`.
    boundaries
        The boundary conditions in full, as `Boundaries` writes them.
    left_out
        The singular frequencies of a periodic grid, which both sides leave out with their harmonics.
    residuals
        The residual norms of the iteration for b = 0 from a random error, relative to the first.
    factors
        The factor of each cycle of that iteration.
    transient_factors
        The factor of each cycle from the wave.
    warnings
        Reasons to doubt that the result is what was meant.
    inputs
        All that it was computed from.
    each
        With `each`, the values that this record is for.
    error
        With `each` or two names in a sweep, why this record has no result.
    """

    predicted: float
    predicted_grids: int
    supremum: float | None
    unbounded: bool
    measured: float
    transient: float | None
    transient_predicted: float | None
    frozen_at: Array | None
    gap: float
    verdict: Literal["agrees", "disagrees", "faster", "slower", "inconclusive"]
    explanation: str
    cells: int
    shape: Array
    grids: int
    boundary: Literal["dirichlet", "periodic", "neumann", "mixed"]
    boundaries: str
    left_out: int
    residuals: Array
    factors: Array
    transient_factors: Array
    warnings: list[str]
    inputs: Inputs
    each: AnyRecord
    error: str | None


class ValidationResult(Validation, Result):
    __doc__ = Validation.__doc__


class ValidationTable(Table[Validation]):
    """A `Validation` for each combination of values. An attribute gives that key of them all."""

    _rows = Validation
    predicted: Array
    predicted_grids: Array
    supremum: Array
    unbounded: list[bool]
    measured: Array
    transient: Array
    transient_predicted: Array
    frozen_at: Array
    gap: Array
    verdict: list[Literal["agrees", "disagrees", "faster", "slower", "inconclusive"]]
    explanation: list[str]
    cells: Array
    shape: Array
    grids: Array
    boundary: list[Literal["dirichlet", "periodic", "neumann", "mixed"]]
    boundaries: list[str]
    left_out: Array
    residuals: Array
    factors: Array
    transient_factors: Array
    warnings: list[list[str]]
    inputs: list[Inputs]
    each: list[AnyRecord]
    error: list[str | None]


class Solution(Record):
    """The result of a solve, converged or not.

    Attributes
    ----------
    iterations
        The cycles that were done.
    converged
        Whether the tolerance was reached.
    outcome
        Why the iteration ended.
    stalled
        Whether it was given up before the limit, by the option `stop-at-stall`.
    residuals
        ‖b − Ax‖/‖b‖ at the start and after each iteration.
    unknowns
        The order of the matrix, which leaves out a Dirichlet boundary.
    cells
        Cells along the first side.
    shape
        Cells in each direction.
    grids
        The grids in the cycle.
    boundary
        The boundary condition, or `Mixed`.
    boundaries
        The boundary conditions in full, as `Boundaries` writes them.
    rhs
        The formulas of the right-hand side, or `random-solution`.
    setup_seconds
        The time to assemble.
    solve_seconds
        The time to iterate.
    warnings
        Reasons to doubt that the result is what was meant.
    inputs
        All that it was computed from.
    each
        With `each`, the values that this record is for.
    error
        With `each` or two names in a sweep, why this record has no result.
    """

    iterations: int
    converged: bool
    outcome: Literal["converged", "diverged", "iteration-limit"]
    stalled: bool
    residuals: Array
    unknowns: int
    cells: int
    shape: Array
    grids: int
    boundary: Literal["dirichlet", "periodic", "neumann", "mixed"]
    boundaries: str
    rhs: str
    setup_seconds: float
    solve_seconds: float
    warnings: list[str]
    inputs: Inputs
    each: AnyRecord
    error: str | None


class SolutionResult(Solution, Result):
    __doc__ = Solution.__doc__


class SolutionTable(Table[Solution]):
    """A `Solution` for each combination of values. An attribute gives that key of them all."""

    _rows = Solution
    iterations: Array
    converged: list[bool]
    outcome: list[Literal["converged", "diverged", "iteration-limit"]]
    stalled: list[bool]
    residuals: Array
    unknowns: Array
    cells: Array
    shape: Array
    grids: Array
    boundary: list[Literal["dirichlet", "periodic", "neumann", "mixed"]]
    boundaries: list[str]
    rhs: list[str]
    setup_seconds: Array
    solve_seconds: Array
    warnings: list[list[str]]
    inputs: list[Inputs]
    each: list[AnyRecord]
    error: list[str | None]


class Tuning(Record):
    """The best parameters that were found.

    Attributes
    ----------
    parameters
        Their values by name, to as few digits as keep the factor.
    factor
        The supremum there, from the full search.
    theta
        Where it is attained.
    worst_at
        The values of `worst_over` that attain it, by name.
    worst_case
        The same as `worst_at`.
    on_bound
        The parameters that lie on a bound, where a wider range may do better.
    plateau
        For each parameter, the interval in which the factor stays within 5% of the least, the others being
        fixed.
    work
        The cost of the smoothing or of the cycle, in products with the operator.
    factor_per_work
        The reduction of the error for the cost of one such product.
    warnings
        Reasons to doubt that the result is what was meant.
    choice
        With `compare`, the choices that this is for.
    ranking
        With `compare`, all choices, the best for its work first.
    failures
        With `compare`, why some choices could not be tuned, if there are such.
    inputs
        All that it was computed from.
    each
        With `each`, the values that this record is for.
    error
        With `each` or two names in a sweep, why this record has no result.
    """

    parameters: AnyRecord
    factor: float
    theta: Array
    worst_at: AnyRecord
    worst_case: AnyRecord
    on_bound: list[str]
    plateau: AnyRecord
    work: float
    factor_per_work: float
    warnings: list[str]
    choice: AnyRecord
    ranking: list[Tuning]
    failures: list[str]
    inputs: Inputs
    each: AnyRecord
    error: str | None


class TuningResult(Tuning, Result):
    __doc__ = Tuning.__doc__


class TuningTable(Table[Tuning]):
    """A `Tuning` for each combination of values. An attribute gives that key of them all."""

    _rows = Tuning
    parameters: list[AnyRecord]
    factor: Array
    theta: Array
    worst_at: list[AnyRecord]
    worst_case: list[AnyRecord]
    on_bound: list[list[str]]
    plateau: list[AnyRecord]
    work: Array
    factor_per_work: Array
    warnings: list[list[str]]
    choice: list[AnyRecord]
    ranking: list[list[Tuning]]
    failures: list[list[str]]
    inputs: list[Inputs]
    each: list[AnyRecord]
    error: list[str | None]


class Sketch(Record):
    """What a method looks like near the origin.

    Attributes
    ----------
    lattice
        The lattice's basis vectors, in units of h.
    entries
        The operator's rows in the cell at the origin.
    warnings
        Reasons to doubt that the result is what was meant.
    inputs
        All that it was computed from.
    each
        With `each`, the values that this record is for.
    error
        With `each` or two names in a sweep, why this record has no result.
    """

    lattice: Array
    entries: list[Entry]
    warnings: list[str]
    inputs: Inputs
    each: AnyRecord
    error: str | None


class SketchResult(Sketch, Result):
    __doc__ = Sketch.__doc__


class SketchTable(Table[Sketch]):
    """A `Sketch` for each combination of values. An attribute gives that key of them all."""

    _rows = Sketch
    lattice: Array
    entries: list[list[Entry]]
    warnings: list[list[str]]
    inputs: list[Inputs]
    each: list[AnyRecord]
    error: list[str | None]


class Inputs(Record):
    """All that a result was computed from.

    Attributes
    ----------
    version
        The release of lfakit.
    command
        The command.
    case
        The name of the case.
    parameters
        The values that the result is for.
    method
        The choices of the method.
    options
        The options that were given.
    sampling
        `supremum`, or the resolution and the grid.
    seed
        The seed of all that is random.
    summary
        The method in words.
    resolved
        The case that the command was given.
    chosen
        What was chosen in place of its keys.
    """

    version: str
    command: str
    case: str
    parameters: AnyRecord
    method: AnyRecord
    options: Any
    sampling: Any
    seed: int
    summary: str
    resolved: AnyRecord
    chosen: AnyRecord


class FittingModes(Record):
    """The factor over the base frequencies whose wavelength is at most 1. It is no bound for a solver between walls.

    Attributes
    ----------
    factor
        The factor.
    theta
        Where it is attained.
    """

    factor: float
    theta: Array


class WorstMode(Record):
    """The harmonic that carries most of the dominant eigenvector.

    Attributes
    ----------
    theta
        Its frequency, with components in (−π, π].
    share
        Its share of the eigenvector's squared length.
    high
        Whether it is a high frequency, which the first coarse grid cannot represent.
    smoother
        The spectral radius of one smoothing step there.
    smoothing_gain
        The factor by which all the smoothing of a cycle changes the eigenvector's length.
    correction_gain
        The same for the coarse correction. The product of the two is the cycle's factor.
    limited_by
        The part that limits the cycle.
    """

    theta: Array
    share: float
    high: bool
    smoother: float | None
    smoothing_gain: float | None
    correction_gain: float | None
    limited_by: Literal["smoother", "coarse-correction"]


class Proof(Record):
    """An upper bound on a factor over all frequencies, which holds in spite of rounding.

    Attributes
    ----------
    status
        Whether the bound is as near to the factor as was asked.
    upper
        The bound. An open proof has a weaker one, or none.
    excluded
        The half-width of the box that is left out about each singular frequency; 0 if only those themselves
        are.
    boxes
        How many boxes of frequencies were tried.
    open_at
        A frequency in the worst box of an open proof.
    given
        What is taken as exact.
    """

    status: Literal["proved", "open"]
    upper: float | None
    excluded: float
    boxes: int
    open_at: Array
    given: str


class Zones(Record):
    """The outlines in a map whose axes are components of the wave vector k, in units of 1/h.

    Attributes
    ----------
    brillouin
        The corners of the Brillouin zone, which holds every wave once.
    low
        The corners of the low frequencies. A slice may miss them.
    peak
        Where the map's maximum lies.
    """

    brillouin: Array
    low: Array
    peak: Array


class Entry(Record):
    """One coefficient of an operator.

    Attributes
    ----------
    row
        The field of the equation.
    column
        The field that is read.
    offset
        From the one's unknown to the other's, in cells.
    re
        The real part.
    im
        The imaginary part.
    """

    row: str
    column: str
    offset: Array
    re: float
    im: float


class SweepPoint(Factor, AnyRecord):
    """It also has each name that is varied."""


class SweepResult(Table[SweepPoint], AnyRecord):
    """A `SweepPoint` for each point. An attribute, such as a varied name, gives that key of them all."""

    _rows = SweepPoint
    factor: Array
    theta: Array
    wavelength: Array
    exceeds_domain: list[bool]
    fitting: list[FittingModes | None]
    mode: list[WorstMode | None]
    left_out: Array
    limit: list[bool]
    unbounded: list[bool]
    worst_at: list[AnyRecord]
    proof: list[Proof]
    work: Array
    warnings: list[list[str]]
    inputs: list[Inputs]
    each: list[AnyRecord]
    error: list[str | None]


Symbol._parts = {"inputs": Inputs}
Factor._parts = {"fitting": FittingModes, "mode": WorstMode, "proof": Proof, "inputs": Inputs}
Ellipticity._parts = {"inputs": Inputs}
Map._parts = {"zones": Zones, "inputs": Inputs}
Spectrum._parts = {"inputs": Inputs}
Validation._parts = {"inputs": Inputs}
Solution._parts = {"inputs": Inputs}
Tuning._parts = {"ranking": Tuning, "inputs": Inputs}
Sketch._parts = {"entries": Entry, "inputs": Inputs}
