# The figures are from section 5 of Stephens et al., C-FER Technologies for PHMSA, 2020.
format: 1
kind: fault-tree
title: Six gas storage wells
time_basis: year
top: R1

# Each well is an OR gate over its pathways to the air.
gates:
  R1: {label: Reservoir well with casing alone, type: or, inputs: [WELLHEAD, DEEP_CASING, TWO_CASINGS]}
  R2: {label: Reservoir well with tubing and packer, type: or, inputs: [WELLHEAD, ANNULUS_TO_GROUND]}
  R3:
    label: Reservoir well with a downhole valve too
    type: or
    inputs: [VALVE_AND_WELLHEAD, ANNULUS_TO_WELLHEAD, ANNULUS_TO_GROUND]
  C1: {label: Cavern well with casing alone, type: or, inputs: [WELLHEAD, DEEP_CASING, TWO_CASINGS]}
  C2: {label: Cavern well with intermediate casing, type: or, inputs: [WELLHEAD, PAST_INTERMEDIATE]}
  C3: {label: Cavern well with a hanging string too, type: or, inputs: [WELLHEAD, PAST_INTERMEDIATE]}
  TWO_CASINGS: {label: Through both casings near the surface, type: and, inputs: [SHALLOW_CASING, SURFACE_CASING]}
  TO_GROUND: {label: From the casing into the ground, type: or, inputs: [DEEP_CASING, TWO_CASINGS]}
  ANNULUS: {label: Gas enters the annulus, type: or, inputs: [TUBING, PACKER]}
  ANNULUS_TO_GROUND: {label: Through the annulus and the casing, type: and, inputs: [ANNULUS, TO_GROUND]}
  ANNULUS_TO_WELLHEAD: {label: Through the annulus and the wellhead, type: and, inputs: [ANNULUS, WELLHEAD]}
  VALVE_AND_WELLHEAD: {label: Past the valve and the wellhead, type: and, inputs: [VALVE, WELLHEAD]}
  PAST_INTERMEDIATE: {label: Through the production and intermediate casings, type: and, inputs: [DEEP_CASING, INTERMEDIATE]}

# Table 5.2, for one well and one year.
events:
  WELLHEAD: {label: The wellhead fails, probability: 5.4e-5}
  DEEP_CASING: {label: The production casing fails below the surface casing, probability: 7.2e-5}
  SHALLOW_CASING: {label: The production casing fails within the surface casing, probability: 8.0e-6}
  SURFACE_CASING: {label: The surface casing fails, probability: 8.0e-6}
  INTERMEDIATE: {label: The intermediate casing fails, probability: 7.2e-5}
  TUBING: {label: The tubing fails, probability: 2.3e-5}
  PACKER: {label: The packer fails, probability: 2.9e-3}
  VALVE: {label: The downhole valve fails, probability: 2.0e-5}

# Tables 5.6 and 5.14.
failure_modes:
  SMALL: {label: Small leak, ignition: 1 %, entry_ignition: 5 %, entry_share: 9 %}
  LARGE: {label: Large leak, ignition: 3 %, entry_ignition: 15 %, entry_share: 73 %}
  RUPTURE: {label: Rupture, ignition: 10 %, entry_ignition: 50 %, entry_share: 18 %}

# Table 5.3.
mode_splits:
  CASINGS:
    barriers: [DEEP_CASING, SHALLOW_CASING, SURFACE_CASING, INTERMEDIATE]
    shares: {SMALL: 83 %, LARGE: 12 %, RUPTURE: 5 %}
  WELLHEADS: {barriers: [WELLHEAD], shares: {SMALL: 79 %, LARGE: 17 %, RUPTURE: 4 %}}
  TUBINGS: {barriers: [TUBING], shares: {SMALL: 91 %, LARGE: 7 %, RUPTURE: 2 %}}
  PACKERS: {barriers: [PACKER], shares: {SMALL: 85 %, LARGE: 10 %, RUPTURE: 5 %}}
  VALVES: {barriers: [VALVE], shares: {LARGE: 56 %, RUPTURE: 44 %}}

# Section 5.4 and Table 5.13. The report gives no compressibility; 0.85 is about that of methane in this state.
releases:
  HOLE_1:
    label: 1 % of the tubing’s diameter
    model: orifice
    gas: CH4
    pressure: 2000 psig
    temperature: 100 °F
    compressibility: 0.85
    diameter: 1 mm
    discharge_coefficient: 0.6
    duration: 20 days
  HOLE_2:
    label: 1 % of the casing’s diameter
    model: orifice
    gas: CH4
    pressure: 2000 psig
    temperature: 100 °F
    compressibility: 0.85
    diameter: 2 mm
    discharge_coefficient: 0.6
    duration: 20 days
  HOLE_11:
    label: 10 % of the tubing’s diameter
    model: orifice
    gas: CH4
    pressure: 2000 psig
    temperature: 100 °F
    compressibility: 0.85
    diameter: 11 mm
    discharge_coefficient: 0.6
    duration: 20 days
  HOLE_18:
    label: 10 % of the casing’s diameter
    model: orifice
    gas: CH4
    pressure: 2000 psig
    temperature: 100 °F
    compressibility: 0.85
    diameter: 18 mm
    discharge_coefficient: 0.6
    duration: 20 days
  HOLE_44:
    label: A ruptured casing, throttled by the ground
    model: orifice
    gas: CH4
    pressure: 2000 psig
    temperature: 100 °F
    compressibility: 0.85
    diameter: 44.4 mm
    discharge_coefficient: 0.6
    duration: 20 days
  TUBING_BORE:
    label: The open tubing of a reservoir well
    model: pipe
    gas: CH4
    pressure: 2000 psig
    temperature: 100 °F
    compressibility: 0.85
    diameter: 4.5 in
    length: 5000 ft
    roughness: 0.00181 in
    open_flow: 75 kg/s
    flow_exponent: 0.65
    duration: 20 days
  CASING_BORE:
    label: The open casing of a reservoir well
    model: pipe
    gas: CH4
    pressure: 2000 psig
    temperature: 100 °F
    compressibility: 0.85
    diameter: 7 in
    length: 5000 ft
    roughness: 0.00181 in
    open_flow: 75 kg/s
    flow_exponent: 0.65
    duration: 20 days
  CAVERN_BORE:
    label: The open casing of a cavern well
    model: pipe
    gas: CH4
    pressure: 2000 psig
    temperature: 100 °F
    compressibility: 0.85
    diameter: 7 in
    length: 5000 ft
    roughness: 0.00181 in
    duration: 20 days

flow_paths:
  GROUND: {label: Through a hole in the casing, releases: {SMALL: HOLE_2, LARGE: HOLE_18, RUPTURE: HOLE_44}}
  UP_TUBING: {label: Up the tubing, releases: {SMALL: HOLE_1, LARGE: HOLE_11, RUPTURE: TUBING_BORE}}
  UP_CASING: {label: Up the casing, releases: {SMALL: HOLE_2, LARGE: HOLE_18, RUPTURE: CASING_BORE}}
  FROM_CAVERN: {label: Up the casing of a cavern, releases: {SMALL: HOLE_2, LARGE: HOLE_18, RUPTURE: CAVERN_BORE}}

hazards:
  FIRE: {model: cfer-jet-fire, exposure: 30 s, heat_levels: [15.8 kW/m², 5 kW/m²]}

# Table 5.5.
entry_types:
  WIRELINE: {label: Wireline, failure: 4.5e-6}
  COILED: {label: Coiled tubing, failure: 5.5e-5}
  WORKOVER: {label: Workover, failure: 2.0e-4}

# Tables 5.8 and 5.9.
entry_reasons:
  CASING_WORK: {frequency: 8.02e-5 per year, types: {WORKOVER: 100 %}}
  CLEANOUT: {frequency: 0.02 per year, types: {WORKOVER: 40 %, COILED: 60 %}}
  WELLHEAD_WORK: {frequency: 0.001 per year, types: {WORKOVER: 40 %, WIRELINE: 60 %}}
  TUBING_WORK: {frequency: 0.032 per year, types: {WORKOVER: 100 %}}
  VALVE_WORK: {frequency: 0.03 per year, types: {WORKOVER: 80 %, COILED: 10 %, WIRELINE: 10 %}}

wells:
  R1:
    label: R1, casing alone
    pathways: {WELLHEAD: UP_CASING, DEEP_CASING: GROUND, TWO_CASINGS: GROUND}
    entry_path: UP_CASING
    fire: FIRE
    entered_for: [CASING_WORK, CLEANOUT, WELLHEAD_WORK]
    inspected_by: WIRELINE
  R2:
    label: R2, tubing and packer
    pathways: {WELLHEAD: UP_TUBING, ANNULUS_TO_GROUND: GROUND}
    entry_path: UP_CASING
    fire: FIRE
    entered_for: [CASING_WORK, CLEANOUT, WELLHEAD_WORK, TUBING_WORK]
    inspected_by: WORKOVER
  R3:
    label: R3, downhole valve
    pathways: {VALVE_AND_WELLHEAD: UP_TUBING, ANNULUS_TO_WELLHEAD: UP_TUBING, ANNULUS_TO_GROUND: GROUND}
    entry_path: UP_CASING
    fire: FIRE
    entered_for: [CASING_WORK, CLEANOUT, WELLHEAD_WORK, TUBING_WORK, VALVE_WORK]
    inspected_by: WORKOVER
  C1:
    label: C1, casing alone
    pathways: {WELLHEAD: FROM_CAVERN, DEEP_CASING: GROUND, TWO_CASINGS: GROUND}
    entry_path: FROM_CAVERN
    fire: FIRE
    entered_for: [CASING_WORK, CLEANOUT, WELLHEAD_WORK]
    inspected_by: WIRELINE
  C2:
    label: C2, intermediate casing
    pathways: {WELLHEAD: FROM_CAVERN, PAST_INTERMEDIATE: GROUND}
    entry_path: FROM_CAVERN
    fire: FIRE
    entered_for: [CASING_WORK, CLEANOUT, WELLHEAD_WORK]
    inspected_by: WIRELINE
  C3:
    label: C3, hanging string
    pathways: {WELLHEAD: FROM_CAVERN, PAST_INTERMEDIATE: GROUND}
    entry_path: FROM_CAVERN
    fire: FIRE
    entered_for: [CASING_WORK, CLEANOUT, WELLHEAD_WORK, TUBING_WORK]
    inspected_by: WORKOVER

# Table 5.19.
entry_scenarios:
  "1": {label: Inspect the casing, wells: [R1, C1, R2], inspection: "yes"}
  2a:
    label: Inspect and repair a typical casing
    wells: [R1, C1, R2]
    inspection: "yes"
    repair: [WORKOVER]
    barriers: [DEEP_CASING, SHALLOW_CASING]
    after: 0.1
  2b:
    label: Inspect and repair a poor casing
    wells: [R1, C1, R2]
    inspection: "yes"
    repair: [WORKOVER]
    barriers: [DEEP_CASING, SHALLOW_CASING]
    before: 10
    after: 0.1
  "3": {label: Replace the wellhead, wells: [R1, C1, R2], repair: [WORKOVER], barriers: [WELLHEAD], after: 0.1}

site:
  criteria: [netherlands-individual]

places:
  AT_30: {label: 30 m, distance: 30 m}
  AT_40: {label: 40 m, distance: 40 m}
