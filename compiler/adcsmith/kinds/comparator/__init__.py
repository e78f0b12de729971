"""A SAR converter's comparator, built alone."""

from adcsmith.core.kinds import Kind

KIND = Kind(
    name="comparator",
    spec="adcsmith.kinds.sar.spec:Spec",
    design="adcsmith.kinds.comparator.design:LoneComparator",
    report="adcsmith.kinds.comparator.report:PARTS",
    rank=2,
    tile_refusal="a tile takes a whole converter or amplifier, not a comparator; "
    "use 'sar', or 'adcsmith build'",
)
