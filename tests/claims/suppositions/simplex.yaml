# With n = s + e + i, dn/dt = -gamma*i on n = 1, so the simplex is invariant
equations:
  s: b - b*s - lambda*i*s + alpha*i*s
  e: lambda*i*s - (epsilon + b)*e + alpha*i*e
  i: epsilon*e - (gamma + alpha + b)*i + alpha*i^2
claims:
  - {id: region, holds: s + e + i <= 1}
  - {id: gas, if: R0 <= 1, holds: globally_stable(disease_free)}
  - {id: unique, if: R0 > 1, holds: unique(endemic)}
