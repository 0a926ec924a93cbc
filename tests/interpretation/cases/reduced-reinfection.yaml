equations:
  I: beta*(1 - I - R)*I + sigma*beta*R*I - (gamma + mu)*I
  R: gamma*I - sigma*beta*R*I - mu*R
parameters: {beta: 3, sigma: 0.25, gamma: 0.98, mu: 0.02}
claims:
  - {id: formula, of: R0, stated: beta/(gamma + mu)}
  - {id: number, of: R0, stated: 3.0}
  - {id: theorem, if: R0 < 1, holds: stable(disease_free)}
  - {id: false-claim, holds: R0 < 1}
