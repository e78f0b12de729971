"""How each kind of design rule is measured. Distances are Euclidean."""

from functools import singledispatchmethod

import klayout.db as db

from adcsmith.verification.artwork import Artwork
from adcsmith.verification.nets import Nets
from adcsmith_cells.process import rules
from adcsmith_cells.process.masks import Mask

Violations = tuple[str, db.Region]

_OCTAGON = 1  # KLayout's mode of sizing that cuts corners
_FIRST_SHRINK = 300


class Ruler:
    """Measures rules on a layout.

    A top plate is one polygon with thousands of holes, which a polygon check would walk once for every finger
    inside it. So a quick, stricter test on loose edges or booleans comes first, and the exact check sees only
    the polygons that fail it.
    """

    def __init__(self, artwork: Artwork, nets: Nets) -> None:
        self._art, self._nets = artwork, nets
        self._edge_sets: dict[Mask | rules.Sides, db.Edges] = {}

    @singledispatchmethod
    def violations(self, rule: rules.Rule) -> Violations:
        """What breaking the rule means, and where it is broken."""
        raise TypeError(f"no measure for {rule}")

    @violations.register
    def _width(self, rule: rules.Width) -> Violations:
        suspects = _marks(self._edges(rule.shape).width_check(rule.least))
        pairs = _touching(self._art[rule.shape], suspects).width_check(rule.least)
        return f"{rule.what} is narrower than {_um(rule.least)}", _marks(pairs)

    @violations.register
    def _space(self, rule: rules.Space) -> Violations:
        pairs = _gaps(self._art[rule.shape], self._edges(rule.shape), rule.least)
        gaps = pairs.polygons() - self._art[rule.unless_filled_by] if rule.unless_filled_by else _marks(pairs)
        return f"{rule.what} spacing is under {_um(rule.least)}", gaps

    @violations.register
    def _wide_space(self, rule: rules.WideSpace) -> Violations:
        metal, half = self._art[rule.shape], rule.wide // 2
        wide = metal.with_bbox_min(rule.wide + 1, None, False).sized(-half).sized(half)
        near = wide if wide.is_empty() else metal & wide.sized(rule.least)
        message = f"spacing by {rule.what} wider than {_um(rule.wide)} is under {_um(rule.least)}"
        return message, _marks(_gaps(near, _loose_edges(near), rule.least))

    @violations.register
    def _run_space(self, rule: rules.RunSpace) -> Violations:
        message = f"spacing of {rule.what} along more than {_um(rule.run)} is under {_um(rule.least)}"
        metal, half = self._art[rule.shape], rule.wide // 2
        wide = _wider_than(metal, rule.wide).sized(half)
        if wide.is_empty():
            return message, wide
        facing = _loose_edges(wide).separation_check(
            self._edges(rule.shape), rule.least, min_projection=rule.run + 1
        )
        return message, _marks(facing)

    @violations.register
    def _array_space(self, rule: rules.ArraySpace) -> Violations:
        half = (rule.least - 1) // 2
        blocks = self._art[rule.shape].sized(half).merged().with_bbox_min(rule.span, None, False).sized(-half)
        message = f"spacing in an array of {rule.what} is under {_um(rule.least)} both ways"
        return message, _wider_than(blocks, rule.span - 1)

    @violations.register
    def _well_space(self, rule: rules.WellSpace) -> Violations:
        wells = sum(self._nets.geometry(rule.body).values(), db.Region())
        strangers = db.EdgePairs(
            [
                pair
                for pair in wells.isolated_check(rule.least).each()
                if len({self._nets.body_at(rule.body, _behind(e)) for e in (pair.first, pair.second)}) == 2
            ]
        )
        return f"spacing of {rule.what} on different nets is under {_um(rule.least)}", _marks(strangers)

    @violations.register
    def _max_width(self, rule: rules.MaxWidth) -> Violations:
        return f"{rule.what} is wider than {_um(rule.most)}", _wider_than(self._art[rule.shape], rule.most)

    @violations.register
    def _diagonal_width(self, rule: rules.DiagonalWidth) -> Violations:
        pairs = self._diagonals(rule.shape).with_length(rule.run + 1, None, False).width_check(rule.least)
        return f"{rule.what} at 45° is narrower than {_um(rule.least)}", _marks(pairs)

    @violations.register
    def _diagonal_space(self, rule: rules.DiagonalSpace) -> Violations:
        pairs = db.EdgePairs()
        if not (diagonals := self._diagonals(rule.shape)).is_empty():
            pairs = self._edges(rule.shape).separation_check(diagonals, rule.least)
        return f"spacing of {rule.what} at 45° is under {_um(rule.least)}", _marks(pairs)

    @violations.register
    def _separation(self, rule: rules.Separation) -> Violations:
        places = db.Region()
        if not (self._art[rule.shape].is_empty() or self._art[rule.other].is_empty()):
            pairs = self._edges(rule.shape).separation_check(self._edges(rule.other), rule.least)
            places = _marks(pairs.with_distance(0, True) if rule.may_abut else pairs)
            if not rule.may_cross:
                places += self._art[rule.shape & rule.other]
        return f"{rule.what} is under {_um(rule.least)}", places

    @violations.register
    def _enclosure(self, rule: rules.Enclosure) -> Violations:
        shape, cover = self._art[rule.shape], self._art[rule.cover]
        suspects = _touching(shape, shape.sized(rule.least) - cover, rule.least)
        bare = db.Region() if rule.may_cross else suspects - cover
        if rule.least and not suspects.is_empty():
            bare += _marks(cover.interacting(suspects).enclosing_check(suspects, rule.least))
        return f"enclosure of {rule.what} is under {_um(rule.least)}", bare

    @violations.register
    def _end_enclosure(self, rule: rules.EndEnclosure) -> Violations:
        cuts, cover = self._art[rule.shape], self._art[rule.cover]
        for dx, dy in ((rule.least, 0), (0, rule.least)):
            # Unmerged, so that each cut is judged alone even where the stretched cuts overlap.
            stretched = _unmerged(_unmerged(cuts).sized(dx, dy, 2))
            short = stretched.overlapping(stretched - cover)
            cuts = _unmerged(short).sized(-dx, -dy, 2)
        message = f"enclosure of {rule.what} is under {_um(rule.least)} on two adjacent edges"
        return message, _short_at_a_corner(cuts, cover, rule.least)

    @violations.register
    def _extension(self, rule: rules.Extension) -> Violations:
        bare = self._sides(rule.sides).extended_out(rule.least) - self._art[rule.cover]
        return f"{rule.what} is under {_um(rule.least)}", bare

    @violations.register
    def _clearance(self, rule: rules.Clearance) -> Violations:
        places = self._art[rule.obstacle]
        if not places.is_empty():
            places = self._sides(rule.sides).extended_out(rule.least) & places
        return f"{rule.what} is under {_um(rule.least)}", places

    @violations.register
    def _side_length(self, rule: rules.SideLength) -> Violations:
        short = self._sides(rule.sides).with_length(0, rule.least, False)
        return f"{rule.what} is under {_um(rule.least)}", short.extended_in(1)

    @violations.register
    def _area(self, rule: rules.Area) -> Violations:
        small = self._art[rule.shape].with_area(0, rule.least_nm2, False)
        return f"{rule.what} is smaller than {rule.least_nm2 / 1e6:g} µm²", small

    @violations.register
    def _hole_area(self, rule: rules.HoleArea) -> Violations:
        small = _unmerged(self._art[rule.shape].holes()).with_area(0, rule.least_nm2, False)
        return f"a hole in {rule.what} is smaller than {rule.least_nm2 / 1e6:g} µm²", small

    @violations.register
    def _square(self, rule: rules.Square) -> Violations:
        cuts = self._art[rule.shape]
        wrong = cuts.with_area(rule.side**2, True) + cuts.with_bbox_max(rule.side, True)
        return f"{rule.what} is not a {_um(rule.side)} square", wrong

    @violations.register
    def _rectangle(self, rule: rules.Rectangle) -> Violations:
        return f"{rule.what} is not a rectangle", self._art[rule.shape].non_rectangles()

    @violations.register
    def _grid(self, rule: rules.Grid) -> Violations:
        corners = self._art[rule.shape].grid_check(rule.step, rule.step)
        return f"a corner of {rule.what} is off the {_um(rule.step)} grid", _marks(corners)

    @violations.register
    def _angle(self, rule: rules.Angle) -> Violations:
        slanted = self._art[rule.shape].non_rectilinear()
        edges = slanted.edges().with_angle(db.Edges.OrthoEdges, True)
        if rule.degrees == 45:
            edges = edges.with_angle(db.Edges.DiagonalEdges, True)
        places = edges.extended_in(2) + _marks(slanted.with_angle(0.0, 89.0, False))
        return f"{rule.what} has an acute corner or an edge at no multiple of {rule.degrees}°", places

    @violations.register
    def _forbidden(self, rule: rules.Forbidden) -> Violations:
        return rule.what, self._art[rule.shape]

    @violations.register
    def _reach(self, rule: rules.Reach) -> Violations:
        reached, well, far = self._art[rule.source], self._art[rule.well], self._art[rule.shape]
        for start in range(0, rule.most, rule.stride):
            if far.is_empty():
                break
            grown = reached.sized(min(rule.stride, rule.most - start))
            reached = grown & well if rule.inside else grown - well
            far = far - reached
        return f"{rule.what} is over {_um(rule.most)}", far

    @violations.register
    def _near(self, rule: rules.Near) -> Violations:
        reached = self._art[rule.source].sized(rule.most, _OCTAGON)
        return f"{rule.what} is over {_um(rule.most)}", self._art[rule.shape] - reached

    def _diagonals(self, mask: Mask) -> db.Edges:
        return self._art[mask].non_rectilinear().edges().with_angle(db.Edges.DiagonalEdges, False)

    def _edges(self, mask: Mask) -> db.Edges:
        if mask not in self._edge_sets:
            self._edge_sets[mask] = _loose_edges(self._art[mask])
        return self._edge_sets[mask]

    def _sides(self, sides: rules.Sides) -> db.Edges:
        if sides not in self._edge_sets:
            own, other = self._edges(sides.shape), self._edges(sides.neighbour)
            self._edge_sets[sides] = own & other if sides.abutting else own - other
        return self._edge_sets[sides]


def _touching(region: db.Region, marks: db.Region, within: int = 0) -> db.Region:
    return marks if marks.is_empty() else region.interacting(marks.sized(within))


def _wider_than(region: db.Region, width: int) -> db.Region:
    """What shrinking by half of `width` leaves. A mesh goes in a first small step, at a small cost."""
    first = min(width // 2, _FIRST_SHRINK)
    for step in (first, width // 2 - first):
        region = region.with_bbox_min(2 * step + 1, None, False).sized(-step) if step else region
    return region


def _behind(edge: db.Edge) -> db.Point:
    """A point just inside the polygon that the edge bounds, or for a mere corner the corner."""
    return edge.p1 if edge.is_degenerate() else edge.shifted(-2).bbox().center()


def _gaps(region: db.Region, edges: db.Edges, least: int) -> db.EdgePairs:
    """Loose edges also pair up through a polygon's own body, which the polygon check sees through."""
    return _touching(region, _marks(edges.space_check(least))).space_check(least)


def _short_at_a_corner(cuts: db.Region, cover: db.Region, least: int) -> db.Region:
    """The cuts with a corner from which `cover` runs short both ways: the foundry's reading of the rule."""
    corners = [
        (box, db.Box(x, y, x + dx * least, y - dy), db.Box(x, y, x - dx, y + dy * least))
        for box in (cut.bbox() for cut in cuts.each())
        for x, dx in ((box.left, -1), (box.right, 1))
        for y, dy in ((box.bottom, -1), (box.top, 1))
    ]
    strips = _unmerged(db.Region([db.Polygon(strip) for _, *pair in corners for strip in pair]))
    short = {strip.bbox() for strip in strips.overlapping(strips - cover).each()}
    return db.Region(
        [db.Polygon(box) for box, across, along in corners if across in short and along in short]
    )


def _loose_edges(region: db.Region) -> db.Edges:
    edges = region.edges()
    edges.merged_semantics = False
    return edges


def _unmerged(region: db.Region) -> db.Region:
    copy = region.dup()
    copy.merged_semantics = False
    return copy


def _marks(pairs: db.EdgePairs) -> db.Region:
    """Widened a little, since a pair that only touches has no area and would vanish."""
    return pairs.polygons(1)


def _um(nanometres: int) -> str:
    return f"{nanometres / 1000:g} µm"
