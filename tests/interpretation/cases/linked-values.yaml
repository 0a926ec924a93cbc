equations:
  S: Lambda - beta*S*(I + eta*A) - mu*S
  I: p*beta*S*(I + eta*A) - (gamma + mu)*I
  A: q*beta*S*(I + eta*A) - (gamma + mu)*A
parameters: {Lambda: 10, mu: 0.01, p: 0.3, q: 1 - p, beta: 0.0005, eta: 0.5, gamma: 0.1}
claims:
  - {id: rises, if: eta > 1, holds: R0 rises with p}
  - {id: falls, if: eta > 1, holds: R0 falls as p rises}
  - {id: total, holds: derivative(S + I + A) <= Lambda - mu*(S + I + A)}
  - {id: index, of: "sensitivity(R0, p)", stated: 0.2308}
  - {id: r0, of: R0, stated: beta*Lambda*(p + (1 - p)*eta)/(mu*(gamma + mu))}
  - {id: table, for: p, of: [R0], stated: {0.1: [2.500], 0.9: [4.318]}}
