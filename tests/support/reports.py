"""Reports written by hand, in the format of docs/outputs.md, for the code that presents them."""

from typing import Any

from adcsmith.spec import load_spec


def sar_report(resolution: int = 6, switching: str = "monotonic", **keys: Any) -> dict[str, Any]:
    spec = load_spec(
        {"process": "sky130", "resolution": resolution, "switching": switching, "name": "adc"} | keys
    )
    analog = ["vcm"] * (switching == "conventional") + ["vinp", "vinn"]
    digital = ["clk", "rst_n", "en", "valid", *(f"dout[{bit}]" for bit in reversed(range(resolution)))]
    skipped = {"status": "not run", "violations": 0, "reason": "needs --signoff"}
    return {
        "format": 1,
        "spec": spec.as_dict(),
        "versions": {"adcsmith": "0.1.0"},
        "passed": True,
        "signoff": False,
        "notes": [],
        "interface": {
            "top": "adc",
            "pins": ["vdd", "dvdd", "vss", "vrefp", "vrefn", *analog, *digital],
            "supply_v": 1.8,
            "vrefp_v": 1.8,
            "vrefn_v": 0.0,
            "common_mode_v": 0.9,
            "clock_hz": 1e5 * (resolution + 2),
            "clocks_per_conversion": resolution + 2,
            "input_range_v": [-1.6, 1.6],
        },
        "area_um2": 12_300.0,
        "checks": {"drc": {"status": "pass", "violations": 0, "reason": ""}, "spice": skipped},
        "linearity": {"inl_lsb": [-0.11, 0.12], "dnl_lsb": [-0.05, 0.04], "missing_codes": 0},
        "dynamic": {"sndr_db": 37.1, "sfdr_db": 50.2, "enob": 5.87},
        "energy_j": {"dac": 1e-12, "logic": 3e-12, "total": 4e-12},
        "power_w": 4e-7,
        "targets": {"area": {"wanted": 3e-8, "got": 1.23e-8, "met": True}},
        "sources": {"linearity": "extracted", "dynamic": "estimated"},
    }


def block_report(kind: str, pins: list[str], **sections: Any) -> dict[str, Any]:
    whole = sar_report()
    shared = {key: whole[key] for key in ("versions", "passed", "area_um2", "checks")}
    return {
        **shared,
        "spec": whole["spec"] | {"kind": kind},
        "interface": {"top": "block", "pins": pins},
        **sections,
    }
