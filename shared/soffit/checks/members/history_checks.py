"""What a member's history shows beside its deflection: a run that breaks off, yield, restraint and high stress."""

import numpy as np

from soffit.checks.members.beam import FACES, HOGGING, SAGGING, Beam
from soffit.checks.members.history import History, run_again
from soffit.checks.members.loading import Loading
from soffit.checks.strength import report_yield
from soffit.concrete.arrays import Array
from soffit.mechanics.lines.life import COMPRESSION, GREATEST_STRESS, NO_STEEL
from soffit.mechanics.shapes import web_width
from soffit.model.quantities import DAYS, FORCE, MOMENT, STRESS
from soffit.model.results import CheckStatus

# Beyond a crack's tip, a face with no steel is trusted with this share of fr over the web. That is about what half the
# least shrinkage steel would hold, so a face never does better bare than with real bars.
_TRUSTED_TENSION = 0.1


def judge_history(beam: Beam, loading: Loading, history: History) -> None:
    findings, run, line = beam.findings, history.run, history.timeline
    if not history.solved:
        day, where = line.days[run.done], beam.where(run.station)
        note = f"The solver gave up on day {day:.4g}{where}. The code checks stand."
        if run.outcome == NO_STEEL:
            note = f"On day {day:.4g} the concrete cracks{where}, where no steel can take the tension. Add bars there."
        status: CheckStatus = "fail" if run.outcome == NO_STEEL else "incomplete"
        at = beam.at(run.station)._replace(status=status, note=note)
        check = findings.check("history.solution", "24.2.4", DAYS, findings.working(day=day), *at)
        if run.outcome == NO_STEEL:
            bare = [side for side in (SAGGING, HOGGING) if not beam.bars_near(run.station, side)]
            hogs = history.setting.steps.moment[run.done, run.station] < 0
            check["face"] = FACES[bare[0] if len(bare) == 1 else int(hogs)]
    if not run.done:
        return
    _judge_steel(beam, loading, history)
    if beam.restraint:
        _judge_restraint(beam, history)
    if beam.jointed and beam.topping and not beam.framed and history.solved:
        _judge_joints(beam, loading, history)
    totals = run.record.totals[COMPRESSION:].tolist()
    for name, law, shares in zip(("concrete", "topping.concrete"), history.laws, totals, strict=False):
        if max(shares) <= law.trusted_share:
            continue
        worst = max([step for step in line.shown.values() if step < run.done], key=shares.__getitem__)
        if shares[worst] > law.trusted_share:
            findings.warn(
                name,
                f"On day {line.days[worst]:.4g} the sustained compression is {shares[worst]:.2f} of the strength. "
                f"Above {law.trusted_share:.2f} creep outgrows its law, so the history understates it.",
                "creep.high_stress",
            )


def _judge_steel(beam: Beam, loading: Loading, history: History) -> None:
    """The history knows no yield. It alone sees construction loads on a precast part whose topping is still wet."""
    findings, strengths = beam.findings, beam.strengths
    if max(history.run.record.totals[GREATEST_STRESS].tolist()) <= min(strengths):
        return
    if findings.has("strength.service_yield"):
        return
    stress = run_again(history, history.laws).run.record.steel[: history.run.done, :, : len(strengths)]
    share = stress * ((beam.steel.area > 0) / strengths)
    step, i, k = map(int, np.unravel_index(share.argmax(), share.shape))
    if share[step, i, k] <= 1:
        return
    day, demand = history.timeline.days[step], stress.item(step, i, k)
    if loading.bare is None:
        reached = f"On day {day:.4g} the history's steel stress{beam.where(i)} is {findings.text(demand, STRESS)}"
        findings.warn(
            "steel", f"{reached}, which is past yield. From then on it understates deflection.", "history.yield"
        )
    else:
        when = f"on day {day:.4g}, by the history"
        report_yield(findings, findings.working(day=day), demand, strengths[k], when, beam.at(i))


def _judge_restraint(beam: Beam, history: History) -> None:
    """Where the concrete has cracked and no face of it is in compression, the bars alone hold the supports' pull."""
    findings, record, done = beam.findings, history.run.record, history.run.done
    message = "The supports resist shortening at the centroid, from the first day. They give no thrust."
    findings.assume("restraint", message, "restraint.spring")
    cracked, pulled = record.zeta[:done] > 0, history.restraint[:done, None] > 0
    through = cracked & pulled & (record.concrete[:done].min(axis=2) >= 0)
    if not through.any():
        return
    days, strengths = history.timeline.days, beam.strengths
    message = f"By day {days[int(through.any(axis=1).argmax())]:.4g} restraint cracks the member right through."
    findings.warn("restraint", message, "restraint.cracks_through")
    stress = record.steel[:done, :, : len(strengths)]
    # The history leaves to a bare face whatever pull the steel does not take.
    left = history.restraint[:done, None] - (stress * beam.steel.area).sum(axis=2)
    web = np.array([web_width(shape) for shape in beam.shapes]) * (beam.h - beam.top)
    doubtful = through & (left > _TRUSTED_TENSION * beam.concrete.fr * web)
    if len(unheld := np.argwhere(doubtful[:, None] & _bare_faces(beam))):
        step, side, i = unheld[0].tolist()
        working = findings.working(day=days[step], tension=findings.out(history.restraint.item(step), FORCE))
        note = f"The cracked section is in tension at the {FACES[side]} too, and has no steel there. Give bars."
        at = beam.at(i)._replace(note=note)
        findings.check("restraint.yield", "24.4.2", STRESS, working, *at)["face"] = FACES[side]
    share = stress * ((beam.steel.area > 0) / strengths) * through[:, :, None]
    step, i, k = map(int, np.unravel_index(share.argmax(), share.shape))
    force = findings.out(history.restraint.item(step), FORCE)
    working = findings.working(day=days[step], tension=force, demand=stress.item(step, i, k), limit=strengths[k])
    findings.check("restraint.yield", "24.4.2", STRESS, working, *beam.at(i))


def _bare_faces(beam: Beam) -> Array:
    """[face, station]. As in the history, bonded steel holds a face if it is a third of the depth from the other."""
    steel, h = beam.steel, beam.h[:, None]
    reach = np.array((steel.depth - beam.top, h - steel.depth))
    return ~((steel.area * steel.modulus > 0) & (3 * reach >= h - beam.top)).any(axis=2)


def _judge_joints(beam: Beam, loading: Loading, history: History) -> None:
    """Growing camber pulls the units' soffits apart at a joint, and adds sagging that the code's stresses leave out."""
    findings, line = beam.findings, history.timeline
    message = "Each span stands alone until the topping hardens, and is continuous after."
    findings.assume("topping", message, "precast.made_continuous")
    built = history.run.record.moment[line.final] - np.array(line.factors[line.final]) @ loading.moment
    i = int(built.argmax())
    if built[i] > 0.05 * loading.high.max():
        message = (
            f"Creep and shrinkage build a sagging moment of {findings.text(built[i], MOMENT)}{beam.where(i)}. The "
        )
        message += "history counts it, but the code's stresses do not. The joint needs bottom steel, or it may open."
        findings.warn("topping", message, "precast.restraint_moment")
