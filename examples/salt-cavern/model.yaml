# The figures follow from Table 11 of Portarapillo and Di Benedetto, Energies 14 (2021) 2856.
format: 1
kind: event-tree
title: Riser rupture at a hydrogen salt cavern
time_basis: year

initiating_event:
  RUPTURE:
    label: The riser ruptures at ground level
    frequency: 6.5e-5

forks:
  AT_ONCE:
    label: Ignites at once
    branches:
      - {label: "Yes", probability: 0.1, then: JET_FIRE}
      - {label: "No", then: LATER}
  LATER:
    label: Ignites later
    branches:
      - {label: "Yes", probability: 0.9, then: EXPLOSION}
      - {label: "No", then: TOXIC_CLOUD}

outcomes:
  JET_FIRE:
    label: Jet fire, giving off sulphur dioxide
  EXPLOSION:
    label: Vapour cloud explosion
  TOXIC_CLOUD:
    label: Unignited cloud with hydrogen sulphide
