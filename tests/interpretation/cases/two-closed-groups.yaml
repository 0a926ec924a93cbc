equations:
  S: -beta*S*(I + J)/N + gamma*I
  I: beta*S*(I + J)/N - gamma*I
  H: -k*beta*H*(I + J)/N + gamma*J
  J: k*beta*H*(I + J)/N - gamma*J
initial: {S: 979, I: 1, H: 20}
parameters: {N: 1000, beta: 0.08, k: 3, gamma: 0.1}
claims:
  - {id: r0, of: R0, stated: 0.832}
  - {id: gas, scenario: base, holds: globally_stable(disease_free)}
  - {id: endemic, scenario: base, holds: exists(endemic)}
