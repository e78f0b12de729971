# The comparator of specs/sar10.yaml on its own.
kind: comparator
process: sky130
resolution: 10
switching: monotonic
sample_rate: 1 MS/s
