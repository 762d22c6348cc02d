"""Where a slab fails on steel that Soffit sized: whether more steel alone could cure it."""

from soffit.aci318.deflection import multiplier
from soffit.actions.cases import DEAD
from soffit.checks.limits import deflection_limits
from soffit.checks.storeys.analysis import Analysis
from soffit.checks.storeys.deflection import worst_reading
from soffit.checks.storeys.model import StoreyModel
from soffit.mechanics.storeys.patterns import effects

# Heavy mats at best keep a slab as stiff as its gross section, and give it about this ρ′.
_HEAVY = 0.005


def judge_more_steel(model: StoreyModel, analysis: Analysis) -> None:
    findings, structure, loading, code = model.findings, model.structure, model.loading, analysis.code
    failed = {check["id"] for check in findings.checks if check["status"] == "fail"}
    if not failed:
        return
    ratio, figure = 0.0, ""
    if any(id.startswith("deflection.") for id in failed) and not model.floor.tendons:
        structure.uncrack()
        loads, modulus = model.total_loads(), model.concrete.Ec
        rows = loads.displacements(structure, modulus)
        dead, *more = effects([model.readings.matrix], rows)[0]
        steady = [
            loading.of(DEAD, lambda each: each.day <= model.calendar.attached),
            loading.sustained(model.floor.sustained_live),
        ]
        early, sustained = (model.readings.read(structure.displacements(load[None])[0]) / modulus for load in steady)
        since = multiplier(code.xi, _HEAVY) * sustained - (1 + multiplier(code.xi_attached, _HEAVY)) * early
        criteria = zip((0 * dead + more, dead + more + since), deflection_limits(model.floor, findings), strict=True)
        ratio = max(worst_reading(model, extremes, limit).ratio for extremes, limit in criteria if limit)
        figure = (
            f" With mats so heavy that cracking cost no stiffness, the deflection ratio would be about {ratio:.2f}."
        )
    by_section = ("prestress.", "service.", "strength.required_steel", "vibration.", "ponding.")
    if ratio > 1 or any(id.startswith(by_section + ("deflection.",) * bool(model.floor.tendons)) for id in failed):
        message = "This fails on sized steel, and more steel alone is unlikely to cure it."
        findings.warn("reinforcement", message + figure, "sized.needs_more_than_steel")
    else:
        message = "This fails on steel that was sized for strength. More steel alone could cure it."
        findings.warn("reinforcement", message + figure, "sized.more_steel_cures")
