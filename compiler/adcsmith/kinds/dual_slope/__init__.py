"""The mid-rail dual-slope converter."""

from adcsmith.core.kinds import Kind

KIND = Kind(
    name="dual-slope",
    spec="adcsmith.kinds.dual_slope.spec:DualSlopeSpec",
    design="adcsmith.kinds.dual_slope.design:DualSlope",
    report="adcsmith.kinds.dual_slope.report:PARTS",
    player="adcsmith.kinds.dual_slope.playback:SlopePlayer",
    rank=4,
)
