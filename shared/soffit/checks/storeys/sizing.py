"""`reinforcement: "required"` in a slab: real bars, zone by zone, wherever a face has none drawn in a direction.

Each cut that falls short adds its shortfall to the zones that it crosses. Column strips go first, so that the bars
gather where the moment does.
"""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from soffit.aci318 import shrinkage, strength, two_way
from soffit.checks.members.bar_choice import choose_spaced
from soffit.checks.storeys.bonded_bars import band_cuts, column_bands
from soffit.checks.storeys.gross import by_action, factored
from soffit.checks.storeys.model import StoreyModel
from soffit.checks.storeys.reinforcement import Layer
from soffit.checks.storeys.strength import prestressed_capacity, prestressed_demand
from soffit.checks.storeys.stresses import Stressed
from soffit.checks.storeys.strips import SlabSteel
from soffit.checks.storeys.tendons import Prestress
from soffit.mechanics.storeys.arrays import Flags, Floats, Indices, rotation
from soffit.mechanics.storeys.cuts import Cuts
from soffit.mechanics.storeys.patterns import Envelope, Loads
from soffit.mechanics.storeys.sections import BOTTOM, TOP
from soffit.mechanics.storeys.strips import support_strips
from soffit.model.quantities import FORCE

# A column strip reaches this share of the typical span to each side, which is about a quarter of a bay.
_COLUMN_STRIP = 0.21
# Top bars go where the service moment hogs by this share of the cracking moment, and two elements further.
_HOGGING = 0.1
_PHI = 0.9
_TOPPING_SPACING = 4.0


def column_strips(model: StoreyModel) -> Cuts:
    structure, reach = model.structure, _COLUMN_STRIP * model.structure.layout.span
    placed = [
        each for way, angle in enumerate(model.angles[:2]) for each in support_strips(structure, angle, way, reach)
    ]
    cuts = Cuts(
        structure,
        [each for each in placed if each.owner < len(structure.layout.columns)],
        model.panel_of_triangle,
        False,
    )
    return cuts.chosen(cuts.width > reach / 2)


def sized_layers(model: StoreyModel, given: list[Layer], demand: Floats, prestress: Prestress | None) -> list[Layer]:
    """`demand` is the factored moment of the model's cuts, as [face, cut]. The structure must be uncracked."""
    if model.settlement:
        demand = _demand(model, model.cuts)
    if prestress is None:
        narrow = column_strips(model)
        first = [(narrow, _demand(model, narrow))] if len(narrow) else []
        return _size(model, given, [*first, (model.cuts, demand)])
    effective, cuts, units = prestress.effective(), model.cuts, model.findings.units
    matrix, loads = cuts.forces(), model.total_loads()
    balancing = Stressed(model, matrix, Loads.of(effective)).forces[0, 1]
    demand = prestressed_demand(model, prestress, demand, balancing)
    # Bars add less than their own strength to that of tendons, whose lever they shorten.
    demand -= _PHI * prestressed_capacity(model, prestress, False)[0]
    # The least bars of 8.6.2.3 are stated as the moment that they would carry, with a little to spare.
    loads = replace(loads, sustained=loads.sustained + _PHI * effective)
    for fibre in Stressed(model, matrix, loads).fibres(1, 0.0):
        if fibre.face == BOTTOM and two_way.sagging_needs_bars(fibre.stress, model.concrete.fc, units):
            area = two_way.SAGGING_STEEL(units, tension=model.findings.out(fibre.tension, FORCE), fy=model.fy)
            demand[BOTTOM, fibre.cut] = max(
                demand[BOTTOM, fibre.cut], area * _PHI * model.fy * cuts.section.height[fibre.cut]
            )
    bands = list(column_bands(model))
    over = band_cuts(model, bands)
    least = [
        two_way.COLUMN_STEEL(units, acf=each.acf) * _PHI * model.fy * each.reach / two_way.COLUMN_BAND for each in bands
    ]
    over_columns = np.outer([0, 1], np.repeat(least, 4))[:, over.width > 0]
    return _size(model, given, [(over.chosen(over.width > 0), over_columns), (cuts, demand)])


def _states(model: StoreyModel) -> tuple[bool, ...]:
    """Settled or not. A floor stands on its supports before they settle, so it needs the bars for both."""
    return (True, False) if model.settlement else (True,)


def _demand(model: StoreyModel, cuts: Cuts) -> Floats:
    return np.max([factored(by_action(model, [cuts.moments()], settled)[0]) for settled in _states(model)], axis=0)


def _size(model: StoreyModel, given: list[Layer], demands: list[tuple[Cuts, Floats]]) -> list[Layer]:
    structure, count = model.structure, model.structure.count
    steel, hogs, layers = SlabSteel(model, given), _hogging(model), []
    # A concealed beam's bars add strength, but are no mat.
    has_mat = SlabSteel(model, [layer for layer in given if "mats[" in layer.field]).area > 0
    for face in (BOTTOM, TOP):
        capacity, drawn = steel.design[face], has_mat[face].reshape(2, count)
        wanted = np.ones((2, count), dtype=bool) if face == BOTTOM else hogs
        if face == TOP:
            for cuts, moments in demands:
                wanted |= _crossed(cuts, moments[TOP] > _plain(model, cuts) / 4, count)
        open_ = (wanted & ~drawn).ravel()
        zone = np.concatenate([_zones(model, face, direction) * 2 + direction for direction in range(2)])
        level = np.zeros(zone.max() + 1)
        for cuts, moments in demands:
            has = np.append(capacity.ravel() + level[zone] * open_, np.zeros(len(structure.beams.ends)))
            room = cuts.along(np.append(1.0 * open_, np.zeros(len(structure.beams.ends))))
            short = np.maximum(moments[face] - cuts.along(has), 0) / np.maximum(room, 0.25 * cuts.width)
            added, (cut, triangle, *_) = np.zeros(len(level)), cuts.pieces
            for direction in range(2):
                counts = cuts.normal[cut, direction] > 0.02
                np.maximum.at(added, zone[direction * count + triangle[counts]], short[cut[counts]])
            level += added * 1.02
        layers += _bars(model, face, zone.reshape(2, count), open_.reshape(2, count), level, steel.fc)
    return layers


def _plain(model: StoreyModel, cuts: Cuts) -> Floats:
    return two_way.PLAIN_STRENGTH * model.concrete.fr * np.abs(cuts.section.modulus[TOP])


def _crossed(cuts: Cuts, chosen: Flags, count: int) -> Flags:
    """[direction, triangle]."""
    found, (cut, triangle, *_) = np.zeros((2, count), dtype=bool), cuts.pieces
    for direction in range(2):
        found[direction, triangle[chosen[cut] & (cuts.normal[cut, direction] > 0.02)]] = True
    return found


def _hogging(model: StoreyModel) -> Flags:
    """[direction, triangle]: in service, before the supports have settled, or during construction."""
    structure, mesh, loading = model.structure, model.structure.mesh, model.loading
    states = [model.total_loads(), *(Loads.of(load) for _, load in loading.construction_peaks())]
    states += [Loads.of(loading.sustained(1.0))] * bool(model.settlement)
    least = np.min([Envelope(structure, each).solve()[2][TOP] for each in states], axis=(0, 1))
    cracking = max(model.concrete.fr, 1e-4 * model.concrete.Ec) * structure.slabs.thickness**2 / 6
    hogs = -least[: 2 * structure.count].reshape(2, -1) > _HOGGING * cracking
    for _ in range(2):
        for own in hogs:
            own |= (np.bincount(mesh.triangles[own].ravel(), minlength=len(mesh.nodes)) > 0)[mesh.triangles].any(axis=1)
    return hogs


def _zones(model: StoreyModel, face: int, direction: int) -> Indices:
    """A zone lies in one panel and one thickness. Between columns, a column strip is one and a middle strip another."""
    structure, layout = model.structure, model.structure.layout
    keys = [model.panel_of_triangle, structure.slabs.slab, structure.slabs.thickness]
    if layout.columns:
        at = np.array([column.at for column in layout.columns])
        nearest = KDTree(at).query(structure.mesh.centres)[1]
        aside = ((structure.mesh.centres - at[nearest]) @ rotation(-layout.angle))[:, 1 - direction]
        free = np.array([panel.frame is None and not panel.joisted for panel in model.panels])[model.panel_of_triangle]
        keys += [free & (np.abs(aside) < _COLUMN_STRIP * layout.span), nearest * free * (face == TOP)]
    return np.unique(np.column_stack(keys), axis=0, return_inverse=True)[1].ravel()


def _bars(model: StoreyModel, face: int, zone: Indices, open_: Flags, level: Floats, fc: Floats) -> list[Layer]:
    """Zones that get the same bars share a layer. The direction with the larger moments lies outermost."""
    findings, slabs, areas = model.findings, model.structure.slabs, model.structure.mesh.areas
    least = shrinkage.minimum_ratio(findings.edition, model.fy, findings.units)
    outer = int(np.argmax((level[zone] * open_) @ areas))
    layers: dict[tuple[object, ...], Layer] = {}
    for direction in range(2):
        cover = findings.pick(0.75, 20.0) + findings.pick(0.625, 16.0) * (direction != outer)
        numbers, firsts = np.unique(zone[direction][open_[direction]], return_index=True)
        for number, first in zip(numbers, np.flatnonzero(open_[direction])[firsts], strict=True):
            h = float((slabs.base if face == BOTTOM else slabs.thickness)[first])
            own = min(cover, h / 2 - findings.pick(0.25, 6.0))

            def needed(inset: float, moment: float = level[number], h: float = h, fc: float = fc[first]) -> float:
                block, d = strength.BLOCK_STRESS * fc, h - inset
                # No more than leaves the section ductile.
                a = min(d - np.sqrt(max(d * d - 2 * moment / (_PHI * block), 0.0)), 0.3 * d)
                return max(a * block / model.fy, least * h)

            # A topping on ribs needs only the spacing of shrinkage steel.
            ribbed = model.built.pieces[slabs.slab[first]].ribs and slabs.thickness[first] == slabs.base[first]
            widest = min((_TOPPING_SPACING if ribbed else two_way.BAR_SPACING) * h, findings.pick(10.0, 250.0))
            choice = choose_spaced(findings, needed, own, 1.0, widest, h)
            assert choice.spacing is not None
            none = np.zeros(len(areas), dtype=bool)
            layer = Layer(face, direction, choice.size, choice.spacing, own, none)
            covers = layers.setdefault(layer[:5], layer).covers
            covers |= open_[direction] & (zone[direction] == number)
    return [*layers.values()]
