# The figures are from Tables 1, 3 and 5 of the ReforCELL project’s safety study of an autothermal membrane reformer.
format: 1
kind: event-tree
title: Hydrogen from a membrane reformer
time_basis: year

initiating_event:
  RELEASE:
    label: Hydrogen is released
    frequency: 9.8e-8 + 5.07e-6

# The study does not say how the continuous releases divide. Halves are our assumption.
parameters:
  valve_share: 0.5

# Table 3. It prints the late explosion of a broken membrane as 0.000, at 8.8e-10 a year.
forks:
  WHAT:
    label: What follows
    branches:
      - {label: Early explosion, probability: 0.008, then: A_EARLY}
      - {label: Fireball, probability: 0.030, then: A_FIREBALL}
      - {label: Late explosion of a puff, probability: 1.7e-4, then: A_LATE}
      - {label: Flash fire of a puff, probability: 0.001, then: A_FLASH}
      - {label: Jet fire, probability: 0.475, then: JET}
      - {label: Late explosion of a plume, probability: 0.043, then: LATE}
      - {label: Flash fire of a plume, probability: 0.171, then: FLASH}
      - {label: No ignition, then: NO_IGNITION}
  JET:
    label: Jet fire from
    branches:
      - {label: Relief valve, probability: valve_share, then: B_JET}
      - {label: Vapour line, then: C_JET}
  LATE:
    label: Explosion from
    branches:
      - {label: Relief valve, probability: valve_share, then: B_LATE}
      - {label: Vapour line, then: C_LATE}
  FLASH:
    label: Flash fire from
    branches:
      - {label: Relief valve, probability: valve_share, then: B_FLASH}
      - {label: Vapour line, then: C_FLASH}

outcomes:
  A_EARLY: {label: "Broken membrane: early explosion"}
  A_FIREBALL: {label: "Broken membrane: fireball"}
  A_LATE: {label: "Broken membrane: late explosion"}
  A_FLASH: {label: "Broken membrane: flash fire"}
  B_JET: {label: "Relief valve: jet fire"}
  C_JET: {label: "Vapour line: jet fire"}
  B_LATE: {label: "Relief valve: late explosion"}
  C_LATE: {label: "Vapour line: late explosion"}
  B_FLASH: {label: "Relief valve: flash fire"}
  C_FLASH: {label: "Vapour line: flash fire"}
  NO_IGNITION: {label: The gas disperses}

# The study gives no shares. Thirds are our assumption.
weather:
  F2: {stability: F, wind_speed: 2 m/s, share: 33.33 %}
  D2: {stability: D, wind_speed: 2 m/s, share: 33.33 %}
  D5: {stability: D, wind_speed: 5 m/s}

site:
  criteria: [uk-individual, netherlands-societal, uk-societal]

places:
  NEAR: {label: Beside the unit, distance: 1 m}
  AT_10: {label: 10 m, distance: 10 m}
  AT_40: {label: 40 m, distance: 40 m}

# Table 5.
zones:
  - {outcome: A_LATE, weather: F2, lethality: 1 %, distance: 32.2 m, fatalities: 0}
  - {outcome: A_LATE, weather: F2, lethality: 10 %, distance: 24.5 m, fatalities: 1}
  - {outcome: A_LATE, weather: D2, lethality: 1 %, distance: 32.2 m, fatalities: 0}
  - {outcome: A_LATE, weather: D2, lethality: 10 %, distance: 24.5 m, fatalities: 1}
  - {outcome: A_LATE, weather: D5, lethality: 1 %, distance: 35.5 m, fatalities: 0}
  - {outcome: A_LATE, weather: D5, lethality: 10 %, distance: 26.3 m, fatalities: 1}
  - {outcome: A_EARLY, lethality: 1 %, distance: 31.2 m, fatalities: 0}
  - {outcome: A_EARLY, lethality: 10 %, distance: 20.5 m, fatalities: 0}
  - {outcome: A_FIREBALL, lethality: 1 %, distance: 28.3 m, fatalities: 0}
  - {outcome: A_FIREBALL, lethality: 10 %, distance: 24.6 m, fatalities: 0}
  - {outcome: A_FIREBALL, lethality: 60 %, distance: 21 m, fatalities: 1}
  - {outcome: A_FLASH, weather: F2, lethality: 60 %, distance: 35.4 m, fatalities: 3}
  - {outcome: A_FLASH, weather: D2, lethality: 60 %, distance: 31 m, fatalities: 2}
  - {outcome: A_FLASH, weather: D5, lethality: 60 %, distance: 40 m, fatalities: 6}
  - {outcome: B_LATE, weather: F2, lethality: 1 %, distance: 11.2 m, fatalities: 0}
  - {outcome: B_LATE, weather: F2, lethality: 10 %, distance: 9.2 m, fatalities: 0}
  - {outcome: B_LATE, weather: D2, lethality: 1 %, distance: 11.2 m, fatalities: 0}
  - {outcome: B_LATE, weather: D2, lethality: 10 %, distance: 9.2 m, fatalities: 0}
  - {outcome: B_LATE, weather: D5, lethality: 1 %, distance: 9.4 m, fatalities: 0}
  - {outcome: B_LATE, weather: D5, lethality: 10 %, distance: 7.8 m, fatalities: 0}
  - {outcome: B_JET, weather: F2, lethality: 1 %, distance: 13.2 m, fatalities: 0}
  - {outcome: B_JET, weather: F2, lethality: 10 %, distance: 8 m, fatalities: 0}
  - {outcome: B_JET, weather: D2, lethality: 1 %, distance: 13.2 m, fatalities: 0}
  - {outcome: B_JET, weather: D2, lethality: 10 %, distance: 8 m, fatalities: 0}
  - {outcome: B_JET, weather: D5, lethality: 1 %, distance: 11.4 m, fatalities: 0}
  - {outcome: B_JET, weather: D5, lethality: 10 %, distance: 7.6 m, fatalities: 0}
  - {outcome: B_FLASH, weather: F2, lethality: 60 %, distance: 11 m, fatalities: 1}
  - {outcome: B_FLASH, weather: D2, lethality: 60 %, distance: 7.5 m, fatalities: 0}
  - {outcome: B_FLASH, weather: D5, lethality: 60 %, distance: 13 m, fatalities: 1}
  - {outcome: C_LATE, weather: F2, lethality: 1 %, distance: 16.2 m, fatalities: 0}
  - {outcome: C_LATE, weather: F2, lethality: 10 %, distance: 13.5 m, fatalities: 0}
  - {outcome: C_LATE, weather: D2, lethality: 1 %, distance: 16.2 m, fatalities: 0}
  - {outcome: C_LATE, weather: D2, lethality: 10 %, distance: 13.5 m, fatalities: 0}
  - {outcome: C_LATE, weather: D5, lethality: 1 %, distance: 20.2 m, fatalities: 0}
  - {outcome: C_LATE, weather: D5, lethality: 10 %, distance: 18 m, fatalities: 0}
  - {outcome: C_JET, weather: F2, lethality: 1 %, distance: 19.1 m, fatalities: 0}
  - {outcome: C_JET, weather: F2, lethality: 10 %, distance: 16.4 m, fatalities: 1}
  - {outcome: C_JET, weather: D2, lethality: 1 %, distance: 19.1 m, fatalities: 0}
  - {outcome: C_JET, weather: D2, lethality: 10 %, distance: 16.4 m, fatalities: 1}
  - {outcome: C_JET, weather: D5, lethality: 1 %, distance: 17.3 m, fatalities: 0}
  - {outcome: C_JET, weather: D5, lethality: 10 %, distance: 13.4 m, fatalities: 1}
  - {outcome: C_FLASH, weather: F2, lethality: 60 %, distance: 14.6 m, fatalities: 0}
  - {outcome: C_FLASH, weather: D2, lethality: 60 %, distance: 11.2 m, fatalities: 0}
  - {outcome: C_FLASH, weather: D5, lethality: 60 %, distance: 16.3 m, fatalities: 1}
