equations:
  S: -beta*S*I/N - v*S
  V: v*S - (1 - e)*beta*V*I/N
  I: beta*(S + (1 - e)*V)*I/N - gamma*I
  R: gamma*I
initial: {S: 990, I: 10}
parameters: {N: 1000, v: 0.001, e: 0.9, beta: 0.5, gamma: 0.1}
claims:
  - {id: r0, of: R0, stated: beta/gamma}
