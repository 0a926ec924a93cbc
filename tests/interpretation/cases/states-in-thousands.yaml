equations:
  S: -beta*S*(1000*I)/N
  I: beta*S*(1000*I)/N - gamma*I
  R: gamma*I
initial: {S: 999, I: 1}
parameters: {N: 1000000, beta: 0.3, gamma: 0.1}
claims:
  - {id: number, of: R0, stated: 3.0}
