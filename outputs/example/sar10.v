// 10-bit monotonic SAR ADC on sky130, 1 MS/s, 1.8 V
// Behavioural model written by adcsmith: for simulation only (iverilog -g2012). Real ports are in volts.
`timescale 1ns / 1ps

module sar10 (
    inout  wire vdd,
    inout  wire dvdd,
    inout  wire vss,
    input  real vrefp,
    input  real vrefn,
    input  real vinp,
    input  real vinn,
    input  wire clk,
    input  wire rst_n,
    input  wire en,
    output reg valid,
    output reg [9:0] dout
);
    // Gain and offset are the layout's; there is no noise and no nonlinearity.
    localparam integer BITS = 10;
    localparam integer CLOCKS = 12;
    localparam integer SAMPLING_CLOCKS = 2;
    // The input at the bottom of code 0 and at the top of the last code, per volt of vrefp - vrefn.
    localparam real LOWEST = -9.027720329e-01;
    localparam real HIGHEST = 9.038410386e-01;

    integer step = 0;  // the clock of the conversion that is under way, from 1; 0 while idle
    real held;
    reg [BITS-1:0] result;

    function [BITS-1:0] code(input real volts);
        real share;
        begin
            share = (volts / (vrefp - vrefn) - LOWEST) / (HIGHEST - LOWEST);
            if (vrefp <= vrefn) code = {BITS{1'bx}};
            else if (share <= 0.0) code = {BITS{1'b0}};
            else if (share >= 1.0) code = {BITS{1'b1}};
            else code = $rtoi(share * 2.0 ** BITS);
        end
    endfunction

    always @(posedge clk)
        if (step == SAMPLING_CLOCKS)
            held <= vinp - vinn;

    // As in the circuit, a conversion that has begun outlives en.
    always @(posedge clk or negedge rst_n)
        if (!rst_n) begin
            step <= 0;
            valid <= 1'b0;
        end else begin
            valid <= step == CLOCKS;
            if (step == CLOCKS) begin
                result = code(held);
                dout <= result;
            end
            if (step == 0 || step == CLOCKS) step <= en ? 1 : 0;
            else step <= step + 1;
        end
endmodule
