// 10-bit monotonic SAR ADC on sky130, 1 MS/s, 1.8 V
/// sta-blackbox
(* blackbox *)
module sar10 (
`ifdef USE_POWER_PINS
    inout  wire vdd,
    inout  wire dvdd,
    inout  wire vss,
`endif
    input  wire vrefp,
    input  wire vrefn,
    input  wire vinp,
    input  wire vinn,
    input  wire clk,
    input  wire rst_n,
    input  wire en,
    output wire valid,
    output wire [9:0] dout
);
endmodule
