# The condition rules out z > 0, and the endemic state with z = 0 is unstable
equations:
  x: s + r*x*(1 - x/K) - beta*x*v
  y: beta*x*v - a*y - p*y*z
  v: k*y - u*v
  z: c*y*z - b*z
parameters: {s: 0.1, r: 1, K: 100, beta: 0.1, a: 0.5, p: 1, k: 1, u: 1, c: 0.001, b: 1}
claims:
  - {id: theorem, if: c*u*(s + r*a*u/(beta*k)) < a*b*u, holds: stable(endemic)}
  - {id: base, scenario: base, holds: stable(endemic)}
