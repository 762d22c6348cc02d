"""A job's concrete and steel, with every default filled in and listed."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from soffit.aci318 import materials as clauses
from soffit.checks.findings import Findings
from soffit.concrete import aci209, calibrated, mc2010
from soffit.concrete.arrays import Array
from soffit.concrete.law import ConcreteLaw
from soffit.model.fields import BarSize
from soffit.model.materials import Concrete, Steel
from soffit.model.quantities import AREA_LOAD, CONTENT, INCH, SIZE, STRESS, UNIT_WEIGHT

_MIX = ("slump", "fine_aggregate", "air", "cement_content")
_LAWS = {
    "calibrated": "the calibrated law, which is built on the fib Model Code 2010 and GL2000",
    "aci209": "ACI 209R-92, since one of them is prescribed",
}


@dataclass(slots=True)
class Properties:
    """Concrete at 28 days, in working units."""

    fc: float
    Ec: float
    fr: float
    unit_weight: float


def concrete_properties(given: Concrete, findings: Findings, field: str = "concrete") -> Properties:
    units = findings.units
    unit_weight = findings.default(given.unit_weight, f"{field}.unit_weight", UNIT_WEIGHT, 150, 24)
    pcf = clauses.in_pcf(unit_weight, units)
    Ec, fr = given.Ec, given.fr
    if Ec is None:
        Ec = clauses.modulus(given.fc, pcf, units)
        source = (
            "and the unit weight (19.2.2.1(a))" if pcf < 135 else "alone, as for normalweight concrete (19.2.2.1(b))"
        )
        findings.assume(f"{field}.Ec", f"Not given: taken from the strength {source}.")
        if given.unit_weight is None and (given.lambda_ or 1) < 1:
            findings.warn(
                f"{field}.unit_weight",
                "λ is that of lightweight concrete, but Ec is not. Give this too.",
                "concrete.lightweight_modulus",
            )
    if fr is None:
        lightweight = given.lambda_ or clauses.lightweight_factor(pcf)
        fr = clauses.modulus_of_rupture(given.fc, lightweight, units)
        findings.assume(f"{field}.fr", f"Not given: taken from the strength, with λ = {lightweight:.3g} (19.2.3.1).")
    return Properties(given.fc, Ec, fr, unit_weight)


def steel_properties(given: Steel, findings: Findings) -> tuple[float, float]:
    """fy and Es."""
    return (
        findings.default(given.fy, "steel.fy", STRESS, 60_000, 420),
        findings.default(given.Es, "steel.Es", STRESS, 29_000_000, 200_000),
    )


def doubt_size(size: BarSize | None, field: str, findings: Findings) -> None:
    """The one name that US and soft-metric bars share."""
    if findings.units == "SI" and size and size.name.replace(" ", "") == "#10":
        findings.warn(
            f"{field}.size",
            'This is read as the US bar of 32 mm. For the 9.5 mm No. 10, write "#3".',
            "bars.ambiguous_size",
        )


def doubt_pressures(pressures: list[float | None], findings: Findings) -> None:
    """No real floor has area loads that are all under 1 psf."""
    if not any(pressures):
        return
    largest = max([abs(pressure or 0.0) for pressure in pressures])
    if findings.out(largest, AREA_LOAD) < findings.pick(0.999, 0.047):
        slip = "ksf" if findings.units == "US" else "MPa"
        message = f"The largest area load is only {findings.text(largest, AREA_LOAD)}. Was it meant in {slip}? "
        findings.need("loads", message + "Write it with its unit, or leave it out.", "loads.unit_slip")


def concrete_law(
    given: Concrete,
    properties: Properties,
    findings: Findings,
    volume_to_surface: float,
    curing_ends: float,
    first_loaded: float,
    cast: float = 0.0,
    field: str = "concrete",
) -> ConcreteLaw:
    """The concrete through time. Days are the member's; `fci` is the strength on `first_loaded`."""
    size = (given.volume_to_surface or volume_to_surface) * SIZE.working(findings.units)
    age, cured = first_loaded - cast, curing_ends - cast
    by_model = given.creep is None or given.shrinkage is None
    if by_model:
        _list_model_inputs(given, findings, field)
    law = (_aci if given.law == "aci209" else _model_code)(given, properties, findings, size, cured, age, field)
    steam = given.curing == "steam"
    fast = steam or mc2010.CEMENTS[given.cement].alpha > 0
    if fast and given.fci is None and age < 28 and given.law != "mc2010":
        findings.assume(f"{field}.fci", "Not given: steam and rapid cement earn no early strength. Give it if known.")
    if given.creep is not None:
        law.creep_coefficient = partial(aci209.creep_coefficient, ultimate=given.creep)
        law.creep_on_28_day_modulus, law.fcm = False, math.inf
    if given.shrinkage is not None:
        law.shrinkage_strain = partial(aci209.shrinkage, curing_ends=cured, ultimate=given.shrinkage, steam=steam)
    if given.constant_modulus:
        law.strength_ratio = np.ones_like
    elif given.fci is not None and age < 28:
        law.strength_ratio = _through(law.strength_ratio, age, given.fci / given.fc)
    elif given.fci is not None and given.fci < given.fc:
        findings.warn(f"{field}.fci", "This is below fc at an age of 28 days or more. The history uses fc.")
    law.cast = cast
    return law


def _list_model_inputs(given: Concrete, findings: Findings, field: str) -> None:
    stated = given.model_fields_set
    if given.model is None:
        findings.assume(f"{field}.model", f"Not given: creep and shrinkage follow {_LAWS[given.law]}.")
    if "humidity" not in stated:
        findings.assume(f"{field}.humidity", "Not given: taken as 50%, as indoors.")
    if "curing" not in stated or "cement" not in stated:
        findings.assume(f"{field}.cement", f"Cement {given.cement}, {given.curing} cured.")
    if given.volume_to_surface is None:
        findings.assume(f"{field}.volume_to_surface", "Not given: taken from the section, drying on every face.")
    if given.law == "aci209" and (missing := [name for name in _MIX if name not in stated]):
        findings.assume(
            field, f"Not given, so with a correction factor of 1: {', '.join(missing)}.", "default.concrete.mix"
        )
    low, high = (aci209 if given.law == "aci209" else mc2010).HUMIDITY_RANGE
    if given.humidity < low:
        message = f"The model holds from {low:g}% to {high:g}%. It is extrapolated here."
        findings.warn(f"{field}.humidity", message, "creep.extrapolated")


def _aci(
    given: Concrete, properties: Properties, findings: Findings, size: float, cured: float, age: float, field: str
) -> ConcreteLaw:
    units, steam = findings.units, given.curing == "steam"
    mix = aci209.Mix(given.humidity, size / INCH, steam, None, given.fine_aggregate, given.air)
    if given.slump is not None:
        mix.slump = given.slump * SIZE.working(units) / INCH
    if given.cement_content is not None:
        mix.cement_content = given.cement_content * CONTENT.working(units) / CONTENT.us_working
    if given.creep is None and age < (earliest := aci209.EARLIEST_LOADING[given.curing]):
        message = f"Creep is extrapolated to loading before an age of {earliest:g} days."
        findings.assume(f"{field}.model", message, "creep.extrapolated")
    if given.fcm is not None:
        findings.assume(f"{field}.fcm", "ACI 209R-92 takes no account of the mean strength.", "creep.unused_input")
    return ConcreteLaw(
        properties.fc,
        properties.Ec,
        properties.fr,
        aci209.strength_ratio,
        partial(aci209.creep_coefficient, ultimate=aci209.ultimate_creep(mix), steam=steam),
        partial(aci209.shrinkage, curing_ends=cured, ultimate=aci209.ultimate_shrinkage(mix, cured), steam=steam),
    )


def _model_code(
    given: Concrete, properties: Properties, findings: Findings, size: float, cured: float, age: float, field: str
) -> ConcreteLaw:
    """The Model Code as published, or the calibrated law that is built on it."""
    mpa = STRESS.working(findings.units)
    fcm = given.fcm or given.fc + mc2010.MEAN_MARGIN / mpa
    if given.fcm is None:
        message = f"Not given: creep and shrinkage take fc + 8 MPa, or {findings.text(fcm, STRESS)}, as the mean."
        findings.assume(f"{field}.fcm", message)
    mix = mc2010.Mix(fcm * mpa, given.humidity, 2 * size, mc2010.CEMENTS[given.cement])
    _doubt_model_code(given, properties, findings, mix, cured, age, field)
    law = ConcreteLaw(
        properties.fc,
        properties.Ec,
        properties.fr,
        partial(mc2010.strength_ratio, mix=mix),
        partial(mc2010.creep_coefficient, mix=mix),
        partial(mc2010.shrinkage, curing_ends=cured, mix=mix),
        creep_on_28_day_modulus=True,
    )
    if given.law == "calibrated":
        matured = calibrated.days_matured(age, given.fci / given.fc, mix) if given.fci else 0.0
        law.creep_coefficient = partial(calibrated.creep_coefficient, curing_ends=cured, mix=mix, matured=matured)
        law.shrinkage_strain = partial(calibrated.shrinkage, curing_ends=cured, mix=mix)
        # The slower curve, since the checks at transfer take their strength from it where fci is not given.
        law.strength_ratio, law.fcm = aci209.strength_ratio, fcm
    return law


def _doubt_model_code(
    given: Concrete, properties: Properties, findings: Findings, mix: mc2010.Mix, cured: float, age: float, field: str
) -> None:
    model, named = f"{field}.model", given.law == "mc2010"
    basis = "Creep and shrinkage are those at 20 °C. The history's Ec and fr are those of the code checks."
    findings.assume(model, basis, "creep.basis")
    low, high = mc2010.MEAN_STRENGTH_RANGE
    if not low <= mix.fcm <= high:
        message = f"The Model Code holds for mean strengths of {low:g} to {high:g} MPa."
        findings.warn(f"{field}.{'fcm' if given.fcm else 'fc'}", message, "creep.extrapolated")
    if age < 1:
        findings.warn(model, "The Model Code holds for loading from an age of one day.", "creep.extrapolated")
    # What is ordinary in a building is listed for the default law, and a warning for a model that the user chose.
    tell = findings.warn if named else findings.assume
    if cured > 14:
        tell(model, "The Model Code's shrinkage holds for up to 14 days of curing.", "creep.extrapolated")
    if clauses.in_pcf(properties.unit_weight, findings.units) < 135:
        tell(model, "Creep and shrinkage are taken as for normalweight concrete.", "creep.lightweight")
    steam = named and given.curing == "steam"
    if unused := [name for name in _MIX if name in given.model_fields_set] + ["curing"] * steam:
        message = f'This law takes no account of: {", ".join(unused)}. The model "aci209" does.'
        findings.warn(f"{field}.{unused[0]}", message, "creep.unused_input")


def _through(standard: Callable[[Array], Array], age: float, ratio: float) -> Callable[[Array], Array]:
    """t / (a + b t) through `ratio` at `age` and 1 at 28 days. Later, it gains no more than the standard curve."""
    b = (28 - age / ratio) / (28 - age)
    a = 28 * (1 - b)

    def strength_ratio(t: Array) -> Array:
        fitted = t / np.maximum(a + b * t, 1e-9)
        return np.where(t > 28, np.minimum(fitted, standard(t)), fitted)

    return strength_ratio
