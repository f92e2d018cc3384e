# Each threat has three barriers of its own, which fail with the five-point scale’s second term.
format: 1
kind: bow-tie
title: Illustrative ratings for a hydrogen store
top_event: Hydrogen escapes from the store
time_basis: year

matrix:
  arithmetic: corners

parameters:
  low: fuzzy(0, 0.25, 0.5)

threats:
  T1: {barriers: [B1a, B1b, B1c]}
  T2: {barriers: [B2a, B2b, B2c]}
  T3: {barriers: [B3a, B3b, B3c]}
  T4: {barriers: [B4a, B4b, B4c]}
  T5: {barriers: [B5a, B5b, B5c]}
  T6: {barriers: [B6a, B6b, B6c]}
  T7: {barriers: [B7a, B7b, B7c]}
  T8: {barriers: [B8a, B8b, B8c]}
  T9: {barriers: [B9a, B9b, B9c]}
  T10: {barriers: [B10a, B10b, B10c]}
  T11: {barriers: [B11a, B11b, B11c]}
  T12: {barriers: [B12a, B12b, B12c]}
  T13: {barriers: [B13a, B13b, B13c]}
  T14: {barriers: [B14a, B14b, B14c]}
  T15: {barriers: [B15a, B15b, B15c]}
  T16: {barriers: [B16a, B16b, B16c]}
  T17: {barriers: [B17a, B17b, B17c]}
  T18: {barriers: [B18a, B18b, B18c]}
  T19: {barriers: [B19a, B19b, B19c]}
  T20: {barriers: [B20a, B20b, B20c]}

barriers:
  B1a: {probability: low}
  B1b: {probability: low}
  B1c: {probability: low}
  B2a: {probability: low}
  B2b: {probability: low}
  B2c: {probability: low}
  B3a: {probability: low}
  B3b: {probability: low}
  B3c: {probability: low}
  B4a: {probability: low}
  B4b: {probability: low}
  B4c: {probability: low}
  B5a: {probability: low}
  B5b: {probability: low}
  B5c: {probability: low}
  B6a: {probability: low}
  B6b: {probability: low}
  B6c: {probability: low}
  B7a: {probability: low}
  B7b: {probability: low}
  B7c: {probability: low}
  B8a: {probability: low}
  B8b: {probability: low}
  B8c: {probability: low}
  B9a: {probability: low}
  B9b: {probability: low}
  B9c: {probability: low}
  B10a: {probability: low}
  B10b: {probability: low}
  B10c: {probability: low}
  B11a: {probability: low}
  B11b: {probability: low}
  B11c: {probability: low}
  B12a: {probability: low}
  B12b: {probability: low}
  B12c: {probability: low}
  B13a: {probability: low}
  B13b: {probability: low}
  B13c: {probability: low}
  B14a: {probability: low}
  B14b: {probability: low}
  B14c: {probability: low}
  B15a: {probability: low}
  B15b: {probability: low}
  B15c: {probability: low}
  B16a: {probability: low}
  B16b: {probability: low}
  B16c: {probability: low}
  B17a: {probability: low}
  B17b: {probability: low}
  B17c: {probability: low}
  B18a: {probability: low}
  B18b: {probability: low}
  B18c: {probability: low}
  B19a: {probability: low}
  B19b: {probability: low}
  B19c: {probability: low}
  B20a: {probability: low}
  B20b: {probability: low}
  B20c: {probability: low}

outcomes:
  C1: {severity: {safety: question(C1)}}
  C2: {severity: {safety: question(C2)}}
  C3: {severity: {safety: question(C3)}}
  C4: {severity: {safety: question(C4)}}
  C5: {severity: {safety: question(C5)}}
  C6: {severity: {safety: question(C6)}}
  C7: {severity: {safety: question(C7)}}
  C8: {severity: {safety: question(C8)}}
