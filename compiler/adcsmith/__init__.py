"""adcsmith: a YAML spec in, a verified ADC layout out."""
