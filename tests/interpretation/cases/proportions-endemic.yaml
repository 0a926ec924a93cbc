equations:
  U: -c*U*Z + (g + m)*Z
  Z: c*U*Z - (g + m)*Z
claims:
  - {id: number, of: R0, stated: c/(g + m)}
  - {id: state, of: endemic, stated: [(g + m)/c, 1 - (g + m)/c]}
