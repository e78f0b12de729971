"""The SAR converter on capacitor arrays."""

from adcsmith.core.kinds import Kind

KIND = Kind(
    name="sar",
    spec="adcsmith.kinds.sar.spec:Spec",
    design="adcsmith.kinds.sar.design:SarAdc",
    report="adcsmith.kinds.sar.report:PARTS",
    player="adcsmith.design.code_player:CodePlayer",
    rank=0,
    aliases=("successive-approximation",),
)
