# Predator and prey oscillate for a large K, which the theorem forgets
equations:
  X: r*X*(1 - X/K) - a*X*(S + I)/(h + X)
  S: e*a*X*(S + I)/(h + X) - m*S - beta*S*I
  I: beta*S*I - (m + d)*I
parameters: {r: 1, K: 2, a: 1, h: 1, e: 0.5, m: 0.2, beta: 0.2, d: 0.2}
claims:
  - {id: theorem, if: R0 < 1 and e*a > m and K*(e*a - m) > m*h, holds: stable(disease_free)}
  - {id: rich, at: {K: 10}, holds: stable(disease_free)}
