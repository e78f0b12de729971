"""A resistive divider of the supply, as a kind in a package of its own."""

from adcsmith.core.kinds import Kind

KIND = Kind(
    name="divider",
    spec="adcsmith_divider.spec:DividerSpec",
    design="adcsmith_divider.design:Divider",
    report="adcsmith_divider.report:PARTS",
)
