equations:
  Y: b*(M - Y - (1 - eps)*W)*Y - (m + g)*Y
  W: v*(M - Y) - eps*b*W*Y - (m + w + v)*W
parameters: {b: 0.005, M: 400, eps: 0.2, m: 0.01, g: 0.39, v: 0.2, w: 0.04}
claims:
  - {id: formula, of: R0, stated: b*M*(m + w + eps*v)/((g + m)*(m + w + v))}
  - {id: number, of: R0, stated: 1.8}
  - {id: theorem, if: R0 < 1, holds: stable(disease_free)}
