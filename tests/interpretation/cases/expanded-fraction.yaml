equations:
  S: Lambda - p*Lambda - beta*S*I - mu*S
  I: beta*S*I - (gamma + mu)*I
  R: p*Lambda + gamma*I - mu*R
parameters: {Lambda: 10, p: 0.3, beta: 0.001, gamma: 0.1, mu: 0.01}
claims:
  - {id: positive, holds: S >= 0}
  - {id: rises, holds: R0 rises with beta}
  - {id: gas, if: R0 < 1, holds: globally_stable(disease_free)}
