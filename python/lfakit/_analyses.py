"""The signatures of the analyses."""

# Generated from the declarations in Rust by `python/check --generate`. Do not edit.

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, TypeVar, overload

from ._declared import FigureOptions
from ._options import analysis
from ._results import Result
from ._values import Counts, File, Number, Numbers, Range, Span, Value, Values
from .results import (
    EllipticityResult,
    EllipticityTable,
    FactorResult,
    FactorTable,
    MapResult,
    MapTable,
    SketchResult,
    SketchTable,
    SolutionResult,
    SolutionTable,
    SpectrumResult,
    SpectrumTable,
    SweepResult,
    SymbolResult,
    SymbolTable,
    TuningResult,
    TuningTable,
    ValidationResult,
    ValidationTable,
)

One = TypeVar("One", bound=Result)
Many = TypeVar("Many", bound=Result)


# fmt: off
class Analyses(ABC):
    @abstractmethod
    def _run(self, command: str, keywords: dict[str, Any], one: type[One], many: type[Many]) -> One | Many: ...

    @abstractmethod
    def _matrices(self, keywords: dict[str, Any]) -> dict[str, Any]: ...

    @abstractmethod
    def _export(self, keywords: dict[str, Any]) -> list[Path]: ...

    @overload
    def symbol(
        self, of: Value = "A", theta: Numbers | None = None, *, basis: Literal["phi", "psi"] | None = None,
        smoother: Value | None = None, post_smoother: Value | None = None, sweeps: Value | None = None,
        pre: Number | None = None, post: Number | None = None, coarsening: Value | None = None,
        low: Literal["box", "brillouin"] | None = None, coarser: Value | None = None,
        coarse: Literal["rediscretize", "galerkin"] | None = None, fixed: Value | None = None,
        levels: Number | None = None, shape: Literal["V", "W", "F"] | None = None, prolongation: Value | None = None,
        restriction: Value | None = None, title: str | None = None, figure: FigureOptions | None = None, seed: int = 0,
        each: None = None,
    ) -> SymbolResult: ...
    @overload
    def symbol(
        self, of: Value = "A", theta: Numbers | None = None, *, basis: Literal["phi", "psi"] | None = None,
        smoother: Value | None = None, post_smoother: Value | None = None, sweeps: Value | None = None,
        pre: Number | None = None, post: Number | None = None, coarsening: Value | None = None,
        low: Literal["box", "brillouin"] | None = None, coarser: Value | None = None,
        coarse: Literal["rediscretize", "galerkin"] | None = None, fixed: Value | None = None,
        levels: Number | None = None, shape: Literal["V", "W", "F"] | None = None, prolongation: Value | None = None,
        restriction: Value | None = None, title: str | None = None, figure: FigureOptions | None = None, seed: int = 0,
        each: Mapping[str, Values],
    ) -> SymbolTable: ...
    @analysis
    def symbol(
        self, of: Value = "A", theta: Numbers | None = None, *, basis: Literal["phi", "psi"] | None = None,
        smoother: Value | None = None, post_smoother: Value | None = None, sweeps: Value | None = None,
        pre: Number | None = None, post: Number | None = None, coarsening: Value | None = None,
        low: Literal["box", "brillouin"] | None = None, coarser: Value | None = None,
        coarse: Literal["rediscretize", "galerkin"] | None = None, fixed: Value | None = None,
        levels: Number | None = None, shape: Literal["V", "W", "F"] | None = None, prolongation: Value | None = None,
        restriction: Value | None = None, title: str | None = None, figure: FigureOptions | None = None, seed: int = 0,
        each: Mapping[str, Values] | None = None,
    ) -> SymbolResult | SymbolTable:
        """Print one symbol at one frequency.

        Parameters
        ----------
        of
            A, smoother, restriction, prolongation, coarse, coarse-correction, two-grid, or a named operator or
            smoother. `safe` has K, M, H, J, G, Gt, aux, sweep-1 to sweep-4, downwind, kernel-correction and
            hybrid (default: A).
        theta
            The frequency, such as pi/4,-0.3.
        basis
            The basis of the entries (default: phi).

        Returns
        -------
        SymbolResult
            It has `re`, `im`, `radius`, `warnings`, `matrix`. With `each` it is a SymbolTable.

        Examples
        --------
        >>> case = lfakit.Case("poisson-2d")
        >>> case.with_(h=1).symbol("A", theta=("pi", "pi")).matrix
        array([[8.+0.j]])
        """
        return self._run("symbol", locals(), SymbolResult, SymbolTable)

    @overload
    def smoothing(
        self, *, resolution: int | None = None, grid: Literal["vertex", "midpoint"] | None = None,
        worst_over: Mapping[str, Span | Values] | Sequence[str] | None = None, prove: bool = False,
        prove_to: Number | None = None, smoother: Value | None = None, post_smoother: Value | None = None,
        sweeps: Value | None = None, pre: Number | None = None, post: Number | None = None,
        coarsening: Value | None = None, low: Literal["box", "brillouin"] | None = None, coarser: Value | None = None,
        coarse: Literal["rediscretize", "galerkin"] | None = None, fixed: Value | None = None,
        levels: Number | None = None, shape: Literal["V", "W", "F"] | None = None, prolongation: Value | None = None,
        restriction: Value | None = None, title: str | None = None, figure: FigureOptions | None = None, seed: int = 0,
        each: None = None,
    ) -> FactorResult: ...
    @overload
    def smoothing(
        self, *, resolution: int | None = None, grid: Literal["vertex", "midpoint"] | None = None,
        worst_over: Mapping[str, Span | Values] | Sequence[str] | None = None, prove: bool = False,
        prove_to: Number | None = None, smoother: Value | None = None, post_smoother: Value | None = None,
        sweeps: Value | None = None, pre: Number | None = None, post: Number | None = None,
        coarsening: Value | None = None, low: Literal["box", "brillouin"] | None = None, coarser: Value | None = None,
        coarse: Literal["rediscretize", "galerkin"] | None = None, fixed: Value | None = None,
        levels: Number | None = None, shape: Literal["V", "W", "F"] | None = None, prolongation: Value | None = None,
        restriction: Value | None = None, title: str | None = None, figure: FigureOptions | None = None, seed: int = 0,
        each: Mapping[str, Values],
    ) -> FactorTable: ...
    @analysis
    def smoothing(
        self, *, resolution: int | None = None, grid: Literal["vertex", "midpoint"] | None = None,
        worst_over: Mapping[str, Span | Values] | Sequence[str] | None = None, prove: bool = False,
        prove_to: Number | None = None, smoother: Value | None = None, post_smoother: Value | None = None,
        sweeps: Value | None = None, pre: Number | None = None, post: Number | None = None,
        coarsening: Value | None = None, low: Literal["box", "brillouin"] | None = None, coarser: Value | None = None,
        coarse: Literal["rediscretize", "galerkin"] | None = None, fixed: Value | None = None,
        levels: Number | None = None, shape: Literal["V", "W", "F"] | None = None, prolongation: Value | None = None,
        restriction: Value | None = None, title: str | None = None, figure: FigureOptions | None = None, seed: int = 0,
        each: Mapping[str, Values] | None = None,
    ) -> FactorResult | FactorTable:
        """The smoothing factor: the supremum of ρ(Q Sᵛ)^(1/ν), with ν = pre + post.

        Parameters
        ----------
        resolution
            Take the plain maximum over N frequencies per direction, in place of the supremum.
        grid
            Where those frequencies lie (default: vertex).
        worst_over
            Take the worst over a range of a parameter, which may end in :log, or over a list of values of a
            parameter or option.
        prove
            Prove an upper bound on the factor over all frequencies.
        prove_to
            How far above the factor that bound may be, as a share of it (default: 1e-3).

        Returns
        -------
        FactorResult
            It has `factor`, `theta`, `wavelength`, `exceeds_domain`, `fitting`, `mode`, `left_out`, `limit`,
            `unbounded`, `worst_at`, `proof`, `work`, `warnings`. With `each` it is a FactorTable.

        Examples
        --------
        >>> case = lfakit.Case("poisson-2d")
        >>> round(case.smoothing(smoother="gauss-seidel").factor, 6)
        0.5
        """
        return self._run("smoothing", locals(), FactorResult, FactorTable)

    @overload
    def two_grid(
        self, *, norm: bool = False, resolution: int | None = None, grid: Literal["vertex", "midpoint"] | None = None,
        worst_over: Mapping[str, Span | Values] | Sequence[str] | None = None, prove: bool = False,
        prove_to: Number | None = None, smoother: Value | None = None, post_smoother: Value | None = None,
        sweeps: Value | None = None, pre: Number | None = None, post: Number | None = None,
        coarsening: Value | None = None, low: Literal["box", "brillouin"] | None = None, coarser: Value | None = None,
        coarse: Literal["rediscretize", "galerkin"] | None = None, fixed: Value | None = None,
        levels: Number | None = None, shape: Literal["V", "W", "F"] | None = None, prolongation: Value | None = None,
        restriction: Value | None = None, title: str | None = None, figure: FigureOptions | None = None, seed: int = 0,
        each: None = None,
    ) -> FactorResult: ...
    @overload
    def two_grid(
        self, *, norm: bool = False, resolution: int | None = None, grid: Literal["vertex", "midpoint"] | None = None,
        worst_over: Mapping[str, Span | Values] | Sequence[str] | None = None, prove: bool = False,
        prove_to: Number | None = None, smoother: Value | None = None, post_smoother: Value | None = None,
        sweeps: Value | None = None, pre: Number | None = None, post: Number | None = None,
        coarsening: Value | None = None, low: Literal["box", "brillouin"] | None = None, coarser: Value | None = None,
        coarse: Literal["rediscretize", "galerkin"] | None = None, fixed: Value | None = None,
        levels: Number | None = None, shape: Literal["V", "W", "F"] | None = None, prolongation: Value | None = None,
        restriction: Value | None = None, title: str | None = None, figure: FigureOptions | None = None, seed: int = 0,
        each: Mapping[str, Values],
    ) -> FactorTable: ...
    @analysis
    def two_grid(
        self, *, norm: bool = False, resolution: int | None = None, grid: Literal["vertex", "midpoint"] | None = None,
        worst_over: Mapping[str, Span | Values] | Sequence[str] | None = None, prove: bool = False,
        prove_to: Number | None = None, smoother: Value | None = None, post_smoother: Value | None = None,
        sweeps: Value | None = None, pre: Number | None = None, post: Number | None = None,
        coarsening: Value | None = None, low: Literal["box", "brillouin"] | None = None, coarser: Value | None = None,
        coarse: Literal["rediscretize", "galerkin"] | None = None, fixed: Value | None = None,
        levels: Number | None = None, shape: Literal["V", "W", "F"] | None = None, prolongation: Value | None = None,
        restriction: Value | None = None, title: str | None = None, figure: FigureOptions | None = None, seed: int = 0,
        each: Mapping[str, Values] | None = None,
    ) -> FactorResult | FactorTable:
        """The convergence factor of the two-grid cycle, or with --levels of a multigrid one.

        Parameters
        ----------
        norm
            Give the spectral norm in place of the radius.
        resolution
            Take the plain maximum over N frequencies per direction, in place of the supremum.
        grid
            Where those frequencies lie (default: vertex).
        worst_over
            Take the worst over a range of a parameter, which may end in :log, or over a list of values of a
            parameter or option.
        prove
            Prove an upper bound on the factor over all frequencies.
        prove_to
            How far above the factor that bound may be, as a share of it (default: 1e-3).

        Returns
        -------
        FactorResult
            It has `factor`, `theta`, `wavelength`, `exceeds_domain`, `fitting`, `mode`, `left_out`, `limit`,
            `unbounded`, `worst_at`, `proof`, `work`, `warnings`. With `each` it is a FactorTable.

        Examples
        --------
        >>> case = lfakit.Case("poisson-2d")
        >>> round(case.with_(omega=0.8).two_grid(smoother="jacobi", pre=2, post=1).factor, 6)
        0.216
        """
        return self._run("two-grid", locals(), FactorResult, FactorTable)

    @overload
    def ellipticity(
        self, *, smoother: Value | None = None, post_smoother: Value | None = None, sweeps: Value | None = None,
        pre: Number | None = None, post: Number | None = None, coarsening: Value | None = None,
        low: Literal["box", "brillouin"] | None = None, coarser: Value | None = None,
        coarse: Literal["rediscretize", "galerkin"] | None = None, fixed: Value | None = None,
        levels: Number | None = None, shape: Literal["V", "W", "F"] | None = None, prolongation: Value | None = None,
        restriction: Value | None = None, title: str | None = None, figure: FigureOptions | None = None, seed: int = 0,
        each: None = None,
    ) -> EllipticityResult: ...
    @overload
    def ellipticity(
        self, *, smoother: Value | None = None, post_smoother: Value | None = None, sweeps: Value | None = None,
        pre: Number | None = None, post: Number | None = None, coarsening: Value | None = None,
        low: Literal["box", "brillouin"] | None = None, coarser: Value | None = None,
        coarse: Literal["rediscretize", "galerkin"] | None = None, fixed: Value | None = None,
        levels: Number | None = None, shape: Literal["V", "W", "F"] | None = None, prolongation: Value | None = None,
        restriction: Value | None = None, title: str | None = None, figure: FigureOptions | None = None, seed: int = 0,
        each: Mapping[str, Values],
    ) -> EllipticityTable: ...
    @analysis
    def ellipticity(
        self, *, smoother: Value | None = None, post_smoother: Value | None = None, sweeps: Value | None = None,
        pre: Number | None = None, post: Number | None = None, coarsening: Value | None = None,
        low: Literal["box", "brillouin"] | None = None, coarser: Value | None = None,
        coarse: Literal["rediscretize", "galerkin"] | None = None, fixed: Value | None = None,
        levels: Number | None = None, shape: Literal["V", "W", "F"] | None = None, prolongation: Value | None = None,
        restriction: Value | None = None, title: str | None = None, figure: FigureOptions | None = None, seed: int = 0,
        each: Mapping[str, Values] | None = None,
    ) -> EllipticityResult | EllipticityTable:
        """The h-ellipticity of the operator.

        Returns
        -------
        EllipticityResult
            It has `ellipticity`, `warnings`. With `each` it is a EllipticityTable.

        Examples
        --------
        >>> case = lfakit.Case("poisson-2d")
        >>> round(case.ellipticity().ellipticity, 6)
        0.25
        """
        return self._run("ellipticity", locals(), EllipticityResult, EllipticityTable)

    @overload
    def map(
        self, of: Value = "two-grid", *, norm: bool = False, entry: Counts | None = None,
        basis: Literal["phi", "psi"] | None = None, window: Range | Sequence[Range] | None = None,
        outline: Range | Sequence[Range] | None = None, resolution: int | None = None,
        slice: Mapping[str, Number] | str | None = None, log: bool = False, smoother: Value | None = None,
        post_smoother: Value | None = None, sweeps: Value | None = None, pre: Number | None = None,
        post: Number | None = None, coarsening: Value | None = None, low: Literal["box", "brillouin"] | None = None,
        coarser: Value | None = None, coarse: Literal["rediscretize", "galerkin"] | None = None,
        fixed: Value | None = None, levels: Number | None = None, shape: Literal["V", "W", "F"] | None = None,
        prolongation: Value | None = None, restriction: Value | None = None, title: str | None = None,
        figure: FigureOptions | None = None, size: Value | None = None, dpi: Number | None = None,
        font: Literal["sans", "serif"] | None = None, font_size: Number | None = None,
        contours: Literal["filled", "lines", "both"] | None = None, contour_levels: Numbers | None = None,
        bare: bool = False, letters: bool = False, x_label: Value | None = None, y_label: Value | None = None,
        range: Range | None = None, palette: Literal["viridis", "magma", "cividis", "gray"] | None = None,
        columns: int | None = None, share: Literal["none", "rows", "all"] | None = None, overlay: bool = False,
        seed: int = 0, each: None = None,
    ) -> MapResult: ...
    @overload
    def map(
        self, of: Value = "two-grid", *, norm: bool = False, entry: Counts | None = None,
        basis: Literal["phi", "psi"] | None = None, window: Range | Sequence[Range] | None = None,
        outline: Range | Sequence[Range] | None = None, resolution: int | None = None,
        slice: Mapping[str, Number] | str | None = None, log: bool = False, smoother: Value | None = None,
        post_smoother: Value | None = None, sweeps: Value | None = None, pre: Number | None = None,
        post: Number | None = None, coarsening: Value | None = None, low: Literal["box", "brillouin"] | None = None,
        coarser: Value | None = None, coarse: Literal["rediscretize", "galerkin"] | None = None,
        fixed: Value | None = None, levels: Number | None = None, shape: Literal["V", "W", "F"] | None = None,
        prolongation: Value | None = None, restriction: Value | None = None, title: str | None = None,
        figure: FigureOptions | None = None, size: Value | None = None, dpi: Number | None = None,
        font: Literal["sans", "serif"] | None = None, font_size: Number | None = None,
        contours: Literal["filled", "lines", "both"] | None = None, contour_levels: Numbers | None = None,
        bare: bool = False, letters: bool = False, x_label: Value | None = None, y_label: Value | None = None,
        range: Range | None = None, palette: Literal["viridis", "magma", "cividis", "gray"] | None = None,
        columns: int | None = None, share: Literal["none", "rows", "all"] | None = None, overlay: bool = False,
        seed: int = 0, each: Mapping[str, Values],
    ) -> MapTable: ...
    @analysis
    def map(
        self, of: Value = "two-grid", *, norm: bool = False, entry: Counts | None = None,
        basis: Literal["phi", "psi"] | None = None, window: Range | Sequence[Range] | None = None,
        outline: Range | Sequence[Range] | None = None, resolution: int | None = None,
        slice: Mapping[str, Number] | str | None = None, log: bool = False, smoother: Value | None = None,
        post_smoother: Value | None = None, sweeps: Value | None = None, pre: Number | None = None,
        post: Number | None = None, coarsening: Value | None = None, low: Literal["box", "brillouin"] | None = None,
        coarser: Value | None = None, coarse: Literal["rediscretize", "galerkin"] | None = None,
        fixed: Value | None = None, levels: Number | None = None, shape: Literal["V", "W", "F"] | None = None,
        prolongation: Value | None = None, restriction: Value | None = None, title: str | None = None,
        figure: FigureOptions | None = None, size: Value | None = None, dpi: Number | None = None,
        font: Literal["sans", "serif"] | None = None, font_size: Number | None = None,
        contours: Literal["filled", "lines", "both"] | None = None, contour_levels: Numbers | None = None,
        bare: bool = False, letters: bool = False, x_label: Value | None = None, y_label: Value | None = None,
        range: Range | None = None, palette: Literal["viridis", "magma", "cividis", "gray"] | None = None,
        columns: int | None = None, share: Literal["none", "rows", "all"] | None = None, overlay: bool = False,
        seed: int = 0, each: Mapping[str, Values] | None = None,
    ) -> MapResult | MapTable:
        """Draw a symbol's spectral radius, norm or one entry over θ.

        Parameters
        ----------
        of
            A symbol's name as for `symbol`, or `smoothing` for ρ(Q Sᵛ)^(1/ν) (default: two-grid).
        norm
            Show the spectral norm in place of the radius.
        entry
            Show the modulus of this entry, counted from 1.
        basis
            The basis of the entries (default: phi).
        window
            The frequencies to show, such as -0.1..0.1,0..pi/8; one range serves for both axes.
        outline
            A window to outline with dashes, where another map zooms in.
        resolution
            The intervals along each axis, which has one sample more (default: 256).
        slice
            In 3D, the component that is held fixed (default: theta3=0).
        log
            Use a logarithmic scale.

        Returns
        -------
        MapResult
            It has `maximum`, `theta`, `supremum`, `left_out`, `slice`, `window`, `resolution`, `warnings`,
            `zones`, `values`, `theta1`, `theta2`, `theta3`, `k1`, `k2`. With `each` it is a MapTable.

        Examples
        --------
        >>> case = lfakit.Case("poisson-2d")
        >>> case.map("smoother", resolution=64, window=("-pi", "pi")).values.shape
        (65, 65)
        """
        return self._run("map", locals(), MapResult, MapTable)

    @overload
    def eigenvalues(
        self, of: Value = "two-grid", *, resolution: int | None = None,
        grid: Literal["vertex", "midpoint"] | None = None, smoother: Value | None = None,
        post_smoother: Value | None = None, sweeps: Value | None = None, pre: Number | None = None,
        post: Number | None = None, coarsening: Value | None = None, low: Literal["box", "brillouin"] | None = None,
        coarser: Value | None = None, coarse: Literal["rediscretize", "galerkin"] | None = None,
        fixed: Value | None = None, levels: Number | None = None, shape: Literal["V", "W", "F"] | None = None,
        prolongation: Value | None = None, restriction: Value | None = None, title: str | None = None,
        figure: FigureOptions | None = None, size: Value | None = None, dpi: Number | None = None,
        font: Literal["sans", "serif"] | None = None, font_size: Number | None = None,
        contours: Literal["filled", "lines", "both"] | None = None, contour_levels: Numbers | None = None,
        bare: bool = False, letters: bool = False, x_label: Value | None = None, y_label: Value | None = None,
        range: Range | None = None, palette: Literal["viridis", "magma", "cividis", "gray"] | None = None,
        columns: int | None = None, share: Literal["none", "rows", "all"] | None = None, overlay: bool = False,
        seed: int = 0, each: None = None,
    ) -> SpectrumResult: ...
    @overload
    def eigenvalues(
        self, of: Value = "two-grid", *, resolution: int | None = None,
        grid: Literal["vertex", "midpoint"] | None = None, smoother: Value | None = None,
        post_smoother: Value | None = None, sweeps: Value | None = None, pre: Number | None = None,
        post: Number | None = None, coarsening: Value | None = None, low: Literal["box", "brillouin"] | None = None,
        coarser: Value | None = None, coarse: Literal["rediscretize", "galerkin"] | None = None,
        fixed: Value | None = None, levels: Number | None = None, shape: Literal["V", "W", "F"] | None = None,
        prolongation: Value | None = None, restriction: Value | None = None, title: str | None = None,
        figure: FigureOptions | None = None, size: Value | None = None, dpi: Number | None = None,
        font: Literal["sans", "serif"] | None = None, font_size: Number | None = None,
        contours: Literal["filled", "lines", "both"] | None = None, contour_levels: Numbers | None = None,
        bare: bool = False, letters: bool = False, x_label: Value | None = None, y_label: Value | None = None,
        range: Range | None = None, palette: Literal["viridis", "magma", "cividis", "gray"] | None = None,
        columns: int | None = None, share: Literal["none", "rows", "all"] | None = None, overlay: bool = False,
        seed: int = 0, each: Mapping[str, Values],
    ) -> SpectrumTable: ...
    @analysis
    def eigenvalues(
        self, of: Value = "two-grid", *, resolution: int | None = None,
        grid: Literal["vertex", "midpoint"] | None = None, smoother: Value | None = None,
        post_smoother: Value | None = None, sweeps: Value | None = None, pre: Number | None = None,
        post: Number | None = None, coarsening: Value | None = None, low: Literal["box", "brillouin"] | None = None,
        coarser: Value | None = None, coarse: Literal["rediscretize", "galerkin"] | None = None,
        fixed: Value | None = None, levels: Number | None = None, shape: Literal["V", "W", "F"] | None = None,
        prolongation: Value | None = None, restriction: Value | None = None, title: str | None = None,
        figure: FigureOptions | None = None, size: Value | None = None, dpi: Number | None = None,
        font: Literal["sans", "serif"] | None = None, font_size: Number | None = None,
        contours: Literal["filled", "lines", "both"] | None = None, contour_levels: Numbers | None = None,
        bare: bool = False, letters: bool = False, x_label: Value | None = None, y_label: Value | None = None,
        range: Range | None = None, palette: Literal["viridis", "magma", "cividis", "gray"] | None = None,
        columns: int | None = None, share: Literal["none", "rows", "all"] | None = None, overlay: bool = False,
        seed: int = 0, each: Mapping[str, Values] | None = None,
    ) -> SpectrumResult | SpectrumTable:
        """Draw a symbol's eigenvalues in the complex plane.

        Parameters
        ----------
        of
            A symbol's name, as for `symbol` (default: two-grid).
        resolution
            The frequencies per direction (default: 96, and 24 in 3D).
        grid
            Where those frequencies lie (default: vertex).

        Returns
        -------
        SpectrumResult
            It has `radius`, `count`, `resolution`, `warnings`, `re`, `im`, `values`. With `each` it is a
            SpectrumTable.

        Examples
        --------
        >>> case = lfakit.Case("poisson-2d")
        >>> round(case.eigenvalues("smoother", resolution=8, smoother="jacobi").radius, 6)
        1.0
        """
        return self._run("eigenvalues", locals(), SpectrumResult, SpectrumTable)

    @analysis
    def sweep(
        self, vary: Mapping[str, Span] | Sequence[str], *, points: Counts | None = None, log: bool = False,
        log_factor: bool = False, curves: Mapping[str, Values | str] | str | None = None,
        objective: Literal["smoothing", "two-grid", "norm"] | None = None, resolution: int | None = None,
        grid: Literal["vertex", "midpoint"] | None = None, prove: bool = False, prove_to: Number | None = None,
        smoother: Value | None = None, post_smoother: Value | None = None, sweeps: Value | None = None,
        pre: Number | None = None, post: Number | None = None, coarsening: Value | None = None,
        low: Literal["box", "brillouin"] | None = None, coarser: Value | None = None,
        coarse: Literal["rediscretize", "galerkin"] | None = None, fixed: Value | None = None,
        levels: Number | None = None, shape: Literal["V", "W", "F"] | None = None, prolongation: Value | None = None,
        restriction: Value | None = None, title: str | None = None, figure: FigureOptions | None = None,
        size: Value | None = None, dpi: Number | None = None, font: Literal["sans", "serif"] | None = None,
        font_size: Number | None = None, contours: Literal["filled", "lines", "both"] | None = None,
        contour_levels: Numbers | None = None, bare: bool = False, letters: bool = False, x_label: Value | None = None,
        y_label: Value | None = None, range: Range | None = None,
        palette: Literal["viridis", "magma", "cividis", "gray"] | None = None, columns: int | None = None,
        share: Literal["none", "rows", "all"] | None = None, overlay: bool = False, seed: int = 0,
        each: Mapping[str, Values] | None = None,
    ) -> SweepResult:
        """A factor against one parameter as curves, or over two as a contour map.

        Parameters
        ----------
        vary
            A parameter or option with a range or a list, as in eps=1e-8..1:log or pre=1,2,3. Two give a contour
            map, as in omega=0.5..1.5,eps=1e-4..1:log.
        points
            The values in a range, ends included, or in each of two as in 200,50 (default: 33, or whole steps
            where only those have a meaning).
        log
            Space all values evenly in their logarithm, on logarithmic axes.
        log_factor
            Draw the factor on a logarithmic scale.
        curves
            A parameter or option with one curve for each value.
        objective
            The factor (default: two-grid).
        resolution
            Take the plain maximum over N frequencies per direction, in place of the supremum.
        grid
            Where those frequencies lie (default: vertex).
        prove
            Prove an upper bound on the factor over all frequencies.
        prove_to
            How far above the factor that bound may be, as a share of it (default: 1e-3).

        Returns
        -------
        SweepResult
            A record for each point, the first name fastest.

        Examples
        --------
        >>> case = lfakit.Case("poisson-2d")
        >>> case.sweep({"omega": (0.6, 0.8), "pre": [1, 2]}, points=2, smoother="jacobi").factor.round(6)
        array([0.49 , 0.36 , 0.343, 0.216])
        """
        return self._run("sweep", locals(), SweepResult, SweepResult)

    @overload
    def validate(
        self, *, cells: Counts | None = None, boundary: str | Sequence[str] | Mapping[str, Any] | None = None,
        cycles: int | None = None, transient: bool = False, smoother: Value | None = None,
        post_smoother: Value | None = None, sweeps: Value | None = None, pre: Number | None = None,
        post: Number | None = None, coarsening: Value | None = None, low: Literal["box", "brillouin"] | None = None,
        coarser: Value | None = None, coarse: Literal["rediscretize", "galerkin"] | None = None,
        fixed: Value | None = None, levels: Number | None = None, shape: Literal["V", "W", "F"] | None = None,
        prolongation: Value | None = None, restriction: Value | None = None, title: str | None = None,
        figure: FigureOptions | None = None, size: Value | None = None, dpi: Number | None = None,
        font: Literal["sans", "serif"] | None = None, font_size: Number | None = None,
        contours: Literal["filled", "lines", "both"] | None = None, contour_levels: Numbers | None = None,
        bare: bool = False, letters: bool = False, x_label: Value | None = None, y_label: Value | None = None,
        range: Range | None = None, palette: Literal["viridis", "magma", "cividis", "gray"] | None = None,
        columns: int | None = None, share: Literal["none", "rows", "all"] | None = None, overlay: bool = False,
        seed: int = 0, each: None = None,
    ) -> ValidationResult: ...
    @overload
    def validate(
        self, *, cells: Counts | None = None, boundary: str | Sequence[str] | Mapping[str, Any] | None = None,
        cycles: int | None = None, transient: bool = False, smoother: Value | None = None,
        post_smoother: Value | None = None, sweeps: Value | None = None, pre: Number | None = None,
        post: Number | None = None, coarsening: Value | None = None, low: Literal["box", "brillouin"] | None = None,
        coarser: Value | None = None, coarse: Literal["rediscretize", "galerkin"] | None = None,
        fixed: Value | None = None, levels: Number | None = None, shape: Literal["V", "W", "F"] | None = None,
        prolongation: Value | None = None, restriction: Value | None = None, title: str | None = None,
        figure: FigureOptions | None = None, size: Value | None = None, dpi: Number | None = None,
        font: Literal["sans", "serif"] | None = None, font_size: Number | None = None,
        contours: Literal["filled", "lines", "both"] | None = None, contour_levels: Numbers | None = None,
        bare: bool = False, letters: bool = False, x_label: Value | None = None, y_label: Value | None = None,
        range: Range | None = None, palette: Literal["viridis", "magma", "cividis", "gray"] | None = None,
        columns: int | None = None, share: Literal["none", "rows", "all"] | None = None, overlay: bool = False,
        seed: int = 0, each: Mapping[str, Values],
    ) -> ValidationTable: ...
    @analysis
    def validate(
        self, *, cells: Counts | None = None, boundary: str | Sequence[str] | Mapping[str, Any] | None = None,
        cycles: int | None = None, transient: bool = False, smoother: Value | None = None,
        post_smoother: Value | None = None, sweeps: Value | None = None, pre: Number | None = None,
        post: Number | None = None, coarsening: Value | None = None, low: Literal["box", "brillouin"] | None = None,
        coarser: Value | None = None, coarse: Literal["rediscretize", "galerkin"] | None = None,
        fixed: Value | None = None, levels: Number | None = None, shape: Literal["V", "W", "F"] | None = None,
        prolongation: Value | None = None, restriction: Value | None = None, title: str | None = None,
        figure: FigureOptions | None = None, size: Value | None = None, dpi: Number | None = None,
        font: Literal["sans", "serif"] | None = None, font_size: Number | None = None,
        contours: Literal["filled", "lines", "both"] | None = None, contour_levels: Numbers | None = None,
        bare: bool = False, letters: bool = False, x_label: Value | None = None, y_label: Value | None = None,
        range: Range | None = None, palette: Literal["viridis", "magma", "cividis", "gray"] | None = None,
        columns: int | None = None, share: Literal["none", "rows", "all"] | None = None, overlay: bool = False,
        seed: int = 0, each: Mapping[str, Values] | None = None,
    ) -> ValidationResult | ValidationTable:
        """Compare the predicted factor with the one measured on matrices.

        Parameters
        ----------
        cells
            The cells a side, or by direction as in 64,32; h stays as it is (default: a small grid that fits the
            method).
        boundary
            dirichlet, neumann or periodic, or one for each direction (default: periodic; the case's if its
            coefficients vary).
        cycles
            The cycles in the residual history; a factor between walls is the mean of the last ten (default:
            40).
        transient
            In a table with one figure for each case, give the transient in place of the measured factor.

        Returns
        -------
        ValidationResult
            It has `predicted`, `predicted_grids`, `supremum`, `unbounded`, `measured`, `transient`,
            `transient_predicted`, `frozen_at`, `gap`, `verdict`, `explanation`, `cells`, `shape`, `grids`,
            `boundary`, `boundaries`, `left_out`, `residuals`, `factors`, `transient_factors`, `warnings`. With
            `each` it is a ValidationTable.

        Examples
        --------
        >>> case = lfakit.Case("poisson-2d")
        >>> case.validate(cells=16).verdict
        'agrees'
        """
        return self._run("validate", locals(), ValidationResult, ValidationTable)

    @overload
    def solve(
        self, *, level: int | None = None, cells: Counts | None = None,
        boundary: str | Sequence[str] | Mapping[str, Any] | None = None, rhs: Values | str | None = None,
        krylov: Literal["none", "gmres"] | None = None, tolerance: Number | None = None,
        max_iterations: int | None = None, stop_at_stall: bool = False, smoother: Value | None = None,
        post_smoother: Value | None = None, sweeps: Value | None = None, pre: Number | None = None,
        post: Number | None = None, coarsening: Value | None = None, low: Literal["box", "brillouin"] | None = None,
        coarser: Value | None = None, coarse: Literal["rediscretize", "galerkin"] | None = None,
        fixed: Value | None = None, levels: Number | None = None, shape: Literal["V", "W", "F"] | None = None,
        prolongation: Value | None = None, restriction: Value | None = None, title: str | None = None,
        figure: FigureOptions | None = None, size: Value | None = None, dpi: Number | None = None,
        font: Literal["sans", "serif"] | None = None, font_size: Number | None = None,
        contours: Literal["filled", "lines", "both"] | None = None, contour_levels: Numbers | None = None,
        bare: bool = False, letters: bool = False, x_label: Value | None = None, y_label: Value | None = None,
        range: Range | None = None, palette: Literal["viridis", "magma", "cividis", "gray"] | None = None,
        columns: int | None = None, share: Literal["none", "rows", "all"] | None = None, overlay: bool = False,
        seed: int = 0, each: None = None,
    ) -> SolutionResult: ...
    @overload
    def solve(
        self, *, level: int | None = None, cells: Counts | None = None,
        boundary: str | Sequence[str] | Mapping[str, Any] | None = None, rhs: Values | str | None = None,
        krylov: Literal["none", "gmres"] | None = None, tolerance: Number | None = None,
        max_iterations: int | None = None, stop_at_stall: bool = False, smoother: Value | None = None,
        post_smoother: Value | None = None, sweeps: Value | None = None, pre: Number | None = None,
        post: Number | None = None, coarsening: Value | None = None, low: Literal["box", "brillouin"] | None = None,
        coarser: Value | None = None, coarse: Literal["rediscretize", "galerkin"] | None = None,
        fixed: Value | None = None, levels: Number | None = None, shape: Literal["V", "W", "F"] | None = None,
        prolongation: Value | None = None, restriction: Value | None = None, title: str | None = None,
        figure: FigureOptions | None = None, size: Value | None = None, dpi: Number | None = None,
        font: Literal["sans", "serif"] | None = None, font_size: Number | None = None,
        contours: Literal["filled", "lines", "both"] | None = None, contour_levels: Numbers | None = None,
        bare: bool = False, letters: bool = False, x_label: Value | None = None, y_label: Value | None = None,
        range: Range | None = None, palette: Literal["viridis", "magma", "cividis", "gray"] | None = None,
        columns: int | None = None, share: Literal["none", "rows", "all"] | None = None, overlay: bool = False,
        seed: int = 0, each: Mapping[str, Values],
    ) -> SolutionTable: ...
    @analysis
    def solve(
        self, *, level: int | None = None, cells: Counts | None = None,
        boundary: str | Sequence[str] | Mapping[str, Any] | None = None, rhs: Values | str | None = None,
        krylov: Literal["none", "gmres"] | None = None, tolerance: Number | None = None,
        max_iterations: int | None = None, stop_at_stall: bool = False, smoother: Value | None = None,
        post_smoother: Value | None = None, sweeps: Value | None = None, pre: Number | None = None,
        post: Number | None = None, coarsening: Value | None = None, low: Literal["box", "brillouin"] | None = None,
        coarser: Value | None = None, coarse: Literal["rediscretize", "galerkin"] | None = None,
        fixed: Value | None = None, levels: Number | None = None, shape: Literal["V", "W", "F"] | None = None,
        prolongation: Value | None = None, restriction: Value | None = None, title: str | None = None,
        figure: FigureOptions | None = None, size: Value | None = None, dpi: Number | None = None,
        font: Literal["sans", "serif"] | None = None, font_size: Number | None = None,
        contours: Literal["filled", "lines", "both"] | None = None, contour_levels: Numbers | None = None,
        bare: bool = False, letters: bool = False, x_label: Value | None = None, y_label: Value | None = None,
        range: Range | None = None, palette: Literal["viridis", "magma", "cividis", "gray"] | None = None,
        columns: int | None = None, share: Literal["none", "rows", "all"] | None = None, overlay: bool = False,
        seed: int = 0, each: Mapping[str, Values] | None = None,
    ) -> SolutionResult | SolutionTable:
        """Solve a problem on the unit interval, square or cube.

        Parameters
        ----------
        level
            The grid has 2^L cells a side, which sets h (default: 6, and 4 in 3D).
        cells
            The cells a side, or by direction as in 64,32, in place of a level.
        boundary
            dirichlet, neumann or periodic, or one for each direction (default: the case's, or dirichlet).
        rhs
            A formula in x, y and z for each field, or random-solution (default: 1 in each; random-solution if
            that may have no solution).
        krylov
            The iteration around the cycle (default: none).
        tolerance
            The relative residual to reach (default: 1e-8).
        max_iterations
            The most iterations (default: 100).
        stop_at_stall
            Stop once the residual falls too slowly to reach the tolerance within the most iterations.

        Returns
        -------
        SolutionResult
            It has `iterations`, `converged`, `outcome`, `stalled`, `residuals`, `unknowns`, `cells`, `shape`,
            `grids`, `boundary`, `boundaries`, `rhs`, `setup_seconds`, `solve_seconds`, `warnings`. With `each`
            it is a SolutionTable.

        Examples
        --------
        >>> case = lfakit.Case("poisson-2d")
        >>> case.solve(level=5, rhs="x*y").fields["u"].values.shape
        (33, 33)
        """
        return self._run("solve", locals(), SolutionResult, SolutionTable)

    @overload
    def tune(
        self, vary: Mapping[str, Span | Values] | Sequence[str] | None = None, *,
        objective: Literal["smoothing", "two-grid", "norm"] | None = None,
        worst_over: Mapping[str, Span | Values] | Sequence[str] | None = None,
        compare: Mapping[str, Values | str] | Sequence[str] | None = None, smoother: Value | None = None,
        post_smoother: Value | None = None, sweeps: Value | None = None, pre: Number | None = None,
        post: Number | None = None, coarsening: Value | None = None, low: Literal["box", "brillouin"] | None = None,
        coarser: Value | None = None, coarse: Literal["rediscretize", "galerkin"] | None = None,
        fixed: Value | None = None, levels: Number | None = None, shape: Literal["V", "W", "F"] | None = None,
        prolongation: Value | None = None, restriction: Value | None = None, title: str | None = None,
        figure: FigureOptions | None = None, size: Value | None = None, dpi: Number | None = None,
        font: Literal["sans", "serif"] | None = None, font_size: Number | None = None,
        contours: Literal["filled", "lines", "both"] | None = None, contour_levels: Numbers | None = None,
        bare: bool = False, letters: bool = False, x_label: Value | None = None, y_label: Value | None = None,
        range: Range | None = None, palette: Literal["viridis", "magma", "cividis", "gray"] | None = None,
        columns: int | None = None, share: Literal["none", "rows", "all"] | None = None, overlay: bool = False,
        seed: int = 0, each: None = None,
    ) -> TuningResult: ...
    @overload
    def tune(
        self, vary: Mapping[str, Span | Values] | Sequence[str] | None = None, *,
        objective: Literal["smoothing", "two-grid", "norm"] | None = None,
        worst_over: Mapping[str, Span | Values] | Sequence[str] | None = None,
        compare: Mapping[str, Values | str] | Sequence[str] | None = None, smoother: Value | None = None,
        post_smoother: Value | None = None, sweeps: Value | None = None, pre: Number | None = None,
        post: Number | None = None, coarsening: Value | None = None, low: Literal["box", "brillouin"] | None = None,
        coarser: Value | None = None, coarse: Literal["rediscretize", "galerkin"] | None = None,
        fixed: Value | None = None, levels: Number | None = None, shape: Literal["V", "W", "F"] | None = None,
        prolongation: Value | None = None, restriction: Value | None = None, title: str | None = None,
        figure: FigureOptions | None = None, size: Value | None = None, dpi: Number | None = None,
        font: Literal["sans", "serif"] | None = None, font_size: Number | None = None,
        contours: Literal["filled", "lines", "both"] | None = None, contour_levels: Numbers | None = None,
        bare: bool = False, letters: bool = False, x_label: Value | None = None, y_label: Value | None = None,
        range: Range | None = None, palette: Literal["viridis", "magma", "cividis", "gray"] | None = None,
        columns: int | None = None, share: Literal["none", "rows", "all"] | None = None, overlay: bool = False,
        seed: int = 0, each: Mapping[str, Values],
    ) -> TuningTable: ...
    @analysis
    def tune(
        self, vary: Mapping[str, Span | Values] | Sequence[str] | None = None, *,
        objective: Literal["smoothing", "two-grid", "norm"] | None = None,
        worst_over: Mapping[str, Span | Values] | Sequence[str] | None = None,
        compare: Mapping[str, Values | str] | Sequence[str] | None = None, smoother: Value | None = None,
        post_smoother: Value | None = None, sweeps: Value | None = None, pre: Number | None = None,
        post: Number | None = None, coarsening: Value | None = None, low: Literal["box", "brillouin"] | None = None,
        coarser: Value | None = None, coarse: Literal["rediscretize", "galerkin"] | None = None,
        fixed: Value | None = None, levels: Number | None = None, shape: Literal["V", "W", "F"] | None = None,
        prolongation: Value | None = None, restriction: Value | None = None, title: str | None = None,
        figure: FigureOptions | None = None, size: Value | None = None, dpi: Number | None = None,
        font: Literal["sans", "serif"] | None = None, font_size: Number | None = None,
        contours: Literal["filled", "lines", "both"] | None = None, contour_levels: Numbers | None = None,
        bare: bool = False, letters: bool = False, x_label: Value | None = None, y_label: Value | None = None,
        range: Range | None = None, palette: Literal["viridis", "magma", "cividis", "gray"] | None = None,
        columns: int | None = None, share: Literal["none", "rows", "all"] | None = None, overlay: bool = False,
        seed: int = 0, each: Mapping[str, Values] | None = None,
    ) -> TuningResult | TuningTable:
        """Find the parameters with the least factor.

        Parameters
        ----------
        vary
            Up to 16 parameters with their bounds; a range may end in :log.
        objective
            The factor to minimise (default: two-grid).
        worst_over
            Minimise the worst factor over a range of a parameter, which may end in :log, or over a list of
            values of a parameter or option.
        compare
            Tune for each of these choices, such as pre=1,2 or smoother=jacobi,zebra, and rank them by factor
            per work.

        Returns
        -------
        TuningResult
            It has `parameters`, `factor`, `theta`, `worst_at`, `worst_case`, `on_bound`, `plateau`, `work`,
            `factor_per_work`, `warnings`, `choice`, `ranking`, `failures`. With `each` it is a TuningTable.

        Examples
        --------
        >>> case = lfakit.Case("poisson-2d")
        >>> round(case.tune({"omega": (0.5, 1)}, smoother="jacobi").parameters.omega, 4)
        0.8
        """
        return self._run("tune", locals(), TuningResult, TuningTable)

    @overload
    def show(
        self, *, smoother: Value | None = None, post_smoother: Value | None = None, sweeps: Value | None = None,
        pre: Number | None = None, post: Number | None = None, coarsening: Value | None = None,
        low: Literal["box", "brillouin"] | None = None, coarser: Value | None = None,
        coarse: Literal["rediscretize", "galerkin"] | None = None, fixed: Value | None = None,
        levels: Number | None = None, shape: Literal["V", "W", "F"] | None = None, prolongation: Value | None = None,
        restriction: Value | None = None, title: str | None = None, figure: FigureOptions | None = None,
        size: Value | None = None, dpi: Number | None = None, font: Literal["sans", "serif"] | None = None,
        font_size: Number | None = None, contours: Literal["filled", "lines", "both"] | None = None,
        contour_levels: Numbers | None = None, bare: bool = False, letters: bool = False, x_label: Value | None = None,
        y_label: Value | None = None, range: Range | None = None,
        palette: Literal["viridis", "magma", "cividis", "gray"] | None = None, columns: int | None = None,
        share: Literal["none", "rows", "all"] | None = None, overlay: bool = False, seed: int = 0, each: None = None,
    ) -> SketchResult: ...
    @overload
    def show(
        self, *, smoother: Value | None = None, post_smoother: Value | None = None, sweeps: Value | None = None,
        pre: Number | None = None, post: Number | None = None, coarsening: Value | None = None,
        low: Literal["box", "brillouin"] | None = None, coarser: Value | None = None,
        coarse: Literal["rediscretize", "galerkin"] | None = None, fixed: Value | None = None,
        levels: Number | None = None, shape: Literal["V", "W", "F"] | None = None, prolongation: Value | None = None,
        restriction: Value | None = None, title: str | None = None, figure: FigureOptions | None = None,
        size: Value | None = None, dpi: Number | None = None, font: Literal["sans", "serif"] | None = None,
        font_size: Number | None = None, contours: Literal["filled", "lines", "both"] | None = None,
        contour_levels: Numbers | None = None, bare: bool = False, letters: bool = False, x_label: Value | None = None,
        y_label: Value | None = None, range: Range | None = None,
        palette: Literal["viridis", "magma", "cividis", "gray"] | None = None, columns: int | None = None,
        share: Literal["none", "rows", "all"] | None = None, overlay: bool = False, seed: int = 0,
        each: Mapping[str, Values],
    ) -> SketchTable: ...
    @analysis
    def show(
        self, *, smoother: Value | None = None, post_smoother: Value | None = None, sweeps: Value | None = None,
        pre: Number | None = None, post: Number | None = None, coarsening: Value | None = None,
        low: Literal["box", "brillouin"] | None = None, coarser: Value | None = None,
        coarse: Literal["rediscretize", "galerkin"] | None = None, fixed: Value | None = None,
        levels: Number | None = None, shape: Literal["V", "W", "F"] | None = None, prolongation: Value | None = None,
        restriction: Value | None = None, title: str | None = None, figure: FigureOptions | None = None,
        size: Value | None = None, dpi: Number | None = None, font: Literal["sans", "serif"] | None = None,
        font_size: Number | None = None, contours: Literal["filled", "lines", "both"] | None = None,
        contour_levels: Numbers | None = None, bare: bool = False, letters: bool = False, x_label: Value | None = None,
        y_label: Value | None = None, range: Range | None = None,
        palette: Literal["viridis", "magma", "cividis", "gray"] | None = None, columns: int | None = None,
        share: Literal["none", "rows", "all"] | None = None, overlay: bool = False, seed: int = 0,
        each: Mapping[str, Values] | None = None,
    ) -> SketchResult | SketchTable:
        """Draw the method itself: lattice, fields, stencil, colours or patches, and coarse points.

        Returns
        -------
        SketchResult
            It has `lattice`, `entries`, `warnings`. With `each` it is a SketchTable.

        Examples
        --------
        >>> case = lfakit.Case("poisson-2d")
        >>> len(case.show().entries)
        5
        """
        return self._run("show", locals(), SketchResult, SketchTable)

    @analysis
    def matrices(
        self, *, level: int | None = None, cells: Counts | None = None,
        boundary: str | Sequence[str] | Mapping[str, Any] | None = None, rhs: Values | str | None = None,
        smoother: Value | None = None, post_smoother: Value | None = None, sweeps: Value | None = None,
        pre: Number | None = None, post: Number | None = None, coarsening: Value | None = None,
        low: Literal["box", "brillouin"] | None = None, coarser: Value | None = None,
        coarse: Literal["rediscretize", "galerkin"] | None = None, fixed: Value | None = None,
        levels: Number | None = None, shape: Literal["V", "W", "F"] | None = None, prolongation: Value | None = None,
        restriction: Value | None = None, seed: int = 0,
    ) -> dict[str, Any]:
        """A problem's matrices and right-hand side. Unknowns are numbered field after field, x fastest.

        Parameters
        ----------
        level
            The grid has 2^L cells a side, which sets h (default: 6, and 4 in 3D).
        cells
            The cells a side, or by direction as in 64,32, in place of a level.
        boundary
            dirichlet, neumann or periodic, or one for each direction (default: the case's, or dirichlet).
        rhs
            A formula in x, y and z for each field, or random-solution (default: 1 in each; random-solution if
            that may have no solution).

        Returns
        -------
        dict
            `A`, `P`, `R`, `Ac` and the named operators as SciPy sparse arrays, and the vector `b`.

        Examples
        --------
        >>> case = lfakit.Case("poisson-2d")
        >>> case.matrices(level=3)["P"].shape
        (49, 9)
        """
        return self._matrices(locals())

    @analysis
    def export(
        self, folder: File, *, level: int | None = None, cells: Counts | None = None,
        boundary: str | Sequence[str] | Mapping[str, Any] | None = None, rhs: Values | str | None = None,
        smoother: Value | None = None, post_smoother: Value | None = None, sweeps: Value | None = None,
        pre: Number | None = None, post: Number | None = None, coarsening: Value | None = None,
        low: Literal["box", "brillouin"] | None = None, coarser: Value | None = None,
        coarse: Literal["rediscretize", "galerkin"] | None = None, fixed: Value | None = None,
        levels: Number | None = None, shape: Literal["V", "W", "F"] | None = None, prolongation: Value | None = None,
        restriction: Value | None = None, seed: int = 0,
    ) -> list[Path]:
        """Write a problem's matrices and right-hand side in Matrix Market form.

        Parameters
        ----------
        folder
            Where to write them.
        level
            The grid has 2^L cells a side, which sets h (default: 6, and 4 in 3D).
        cells
            The cells a side, or by direction as in 64,32, in place of a level.
        boundary
            dirichlet, neumann or periodic, or one for each direction (default: the case's, or dirichlet).
        rhs
            A formula in x, y and z for each field, or random-solution (default: 1 in each; random-solution if
            that may have no solution).

        Returns
        -------
        list
            The files.
        """
        return self._export(locals())
