"""The apnea monitor."""

from adcsmith.core.kinds import Kind

KIND = Kind(
    name="apnea-monitor",
    spec="adcsmith.kinds.apnea_monitor.spec:MonitorSpec",
    design="adcsmith.kinds.apnea_monitor.design:Monitor",
    report="adcsmith.kinds.apnea_monitor.report:PARTS",
    player="adcsmith.kinds.apnea_monitor.playback:MonitorPlayer",
    rank=6,
    aliases=("apnoea-monitor",),
    simulated=True,
    tile_refusal="an apnea monitor has more outputs than a tile's 16; use 'adcsmith build'",
)
