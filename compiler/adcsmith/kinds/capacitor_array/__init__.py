"""A SAR converter's capacitor array, built alone."""

from adcsmith.core.kinds import Kind

KIND = Kind(
    name="capacitor-array",
    spec="adcsmith.kinds.sar.spec:Spec",
    design="adcsmith.kinds.capacitor_array.design:CapacitorArray",
    report="adcsmith.kinds.capacitor_array.report:PARTS",
    rank=1,
    aliases=("cdac",),
    tile_refusal="a tile takes a whole converter or amplifier, not a capacitor-array; "
    "use 'sar', or 'adcsmith build'",
)
