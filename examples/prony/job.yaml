# A master curve and a Prony series from DMA sweeps at five temperatures.
# The table is synthetic: seven terms of 400 MPa over 200 MPa, with C1 12 and C2 110 K at 20 °C.
materials: {}
analysis: { type: prony, data: sweeps.csv, reference: 293.15, name: polymer }
