"""What a build hands over besides layout and netlists: summary, picture, datasheet, LEF and Verilog."""
