# Figures that the theses publish, in SI units but for the area. A figure that a thesis does not give is left out.
# INL and DNL are the larger of the two published magnitudes.
sources:
  eeg: >-
    D. R. El-Damak, *Design of Ultra Low Power Analog-to-Digital Converter for Ambulatory EEG Recording*, MIT, 2012
  ecg: >-
    X. Xu, *Design and Implementation of Ultra-Low-Power Sensor Interface Circuits for ECG Acquisition*,
    National University of Singapore, 2010
  adaptive: >-
    S. Yim, *Design of a Low-Power Signal-Specific SAR ADC for ECG Monitoring Applications*, Seoul National University
  apnea: >-
    A dissertation on a MEMS sleep apnea monitor and an asynchronous 2 bit/step SAR ADC; our copy has no title page
  dual_slope: >-
    D. W. Hamlin, *A Low Power Mid-Rail Dual Slope Analog-To-Digital Converter for Biomedical Instrumentation*,
    University of Tennessee, 2018

# By the subject that rebuilds each circuit.
circuits:
  eeg10:
    source: eeg
    label: EEG, 0.18 µm, 1 V
    figures: {enob: 9.32, inl_lsb: 0.75, dnl_lsb: 0.55, area_mm2: 0.096, power_w: 1.0e-6, walden_j: 51.0e-15}
  ecg12:
    source: ecg
    label: ECG, 0.35 µm, 1 V
    # Its power is published only with the front end's.
    figures: {enob: 10.2, inl_lsb: 1.4, dnl_lsb: 0.8}
  adaptive10:
    source: adaptive
    label: Adaptive, 0.18 µm, 1.8 V
    # The energy per step is worked out from its power, its ENOB and 1 kS/s.
    figures: {enob: 9.05, inl_lsb: 1.5, dnl_lsb: 1.0, area_mm2: 0.096, power_w: 91.0e-9, walden_j: 172.0e-15}
  two_bit10:
    source: apnea
    label: Two bits a step, 0.18 µm, 0.6 V
    figures: {enob: 9.2, inl_lsb: 0.89, dnl_lsb: 0.5, area_mm2: 0.077, power_w: 390.0e-9, walden_j: 6.7e-15}
  dual_slope8:
    source: dual_slope
    label: Dual slope, 0.13 µm, 1.2 V
    figures: {inl_lsb: 1.0, dnl_lsb: 1.25, area_mm2: 0.028, power_w: 40.9e-6}
  apnea_monitor:
    source: apnea
    label: Apnea monitor, 0.5 µm, 5 V
    figures: {area_mm2: 0.163, power_w: 33.0e-6}
  ota:
    source: dual_slope
    label: Folded cascode, 0.13 µm, 1.2 V
    figures: {gain_db: 63.9, bandwidth_hz: 602.0e+3, phase_margin_deg: 88, power_w: 14.5e-6}
  ecg_front_end:
    source: ecg
    label: ECG interface, 0.35 µm, 1 V
    # The power is that at the widest band, as ours is.
    figures:
      gains_db: [45.6, 49, 53.5, 60]
      low_passes_hz: [31, 292]
      noise_v: 2.5e-6
      nef: 3.26
      cmrr_db: 71
      psrr_db: 84
      thd: 0.006
      power_w: 895.0e-9
