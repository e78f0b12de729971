"""An amplifier, built alone."""

from adcsmith.core.kinds import Kind

KIND = Kind(
    name="ota",
    spec="adcsmith.kinds.ota.spec:OtaSpec",
    design="adcsmith.kinds.ota.design:Ota",
    report="adcsmith.kinds.ota.report:PARTS",
    rank=3,
    simulated=True,
)
