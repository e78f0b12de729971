"""The biopotential front end."""

from adcsmith.core.kinds import Kind

KIND = Kind(
    name="front-end",
    spec="adcsmith.kinds.front_end.spec:FrontEndSpec",
    design="adcsmith.kinds.front_end.design:FrontEnd",
    report="adcsmith.kinds.front_end.report:PARTS",
    player="adcsmith.kinds.front_end.playback:FrontEndPlayer",
    rank=5,
    simulated=True,
)
