equations:
  S: Lambda - beta*S*max(I, 0) - mu*S
  I: beta*S*max(I, 0) - (gamma + mu)*I
parameters: {Lambda: 10, mu: 0.01, beta: 0.000165, gamma: 0.1}
claims:
  - {id: stable, scenario: base, holds: stable(disease_free)}
  - {id: unstable, scenario: base, holds: unstable(disease_free)}
