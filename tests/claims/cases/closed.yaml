equations:
  S: -b*S*I
  I: b*S*I - g*I
  R: g*I
parameters: {b: 0.001, g: 0.25, S0: 1000}
claims:
  - {note: correct, of: R0, stated: b*N/g}
  - {note: correct, of: R0, stated: b*S/g}
  - {note: equivalent, of: R0, stated: b*S0/g}  # with S0 as the size
  - {note: equivalent, of: R0, stated: b/g}  # in proportions
  - {note: wrong, of: R0, stated: b*N*g}
  - {note: equivalent, of: R0, stated: 4}  # with S0 as the size
  - {note: correct, of: derivative(S + I + R), stated: 0}
  - {note: correct, of: disease_free, stated: [N, 0, 0]}
  - {note: correct, of: "sensitivity(R0, g)", stated: -1}
