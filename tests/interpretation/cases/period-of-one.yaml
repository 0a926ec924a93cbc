equations:
  S: -R_t/T_inf*S*I
  I: R_t/T_inf*S*I - I/T_inf
  R: I/T_inf
initial: {S: 0.999, I: 0.001}
parameters: {R_t: 2.2, T_inf: 1}
claims:
  - {id: r0, of: R0, stated: R_t}
  - {id: longer, of: R0, at: {T_inf: 3}, stated: 2.2}
