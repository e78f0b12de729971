"""The self-timed SAR converter on an R-2R ladder. A SAR spec with `dac: r2r` leads to it."""

from adcsmith.core.kinds import Kind

KIND = Kind(
    name="r2r",
    spec="adcsmith.kinds.sar.spec:Spec",
    design="adcsmith.kinds.r2r.design:LadderSar",
    report="adcsmith.kinds.r2r.report:PARTS",
    player="adcsmith.design.code_player:CodePlayer",
    rank=7,
    selectable=False,
)
