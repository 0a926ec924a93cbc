# R0 is a square root, and there are no values.
equations:
  S: L - bh*S*V - mu*S
  I: bh*S*V - (g + mu)*I
  M: A - bv*M*I - m*M
  V: bv*M*I - m*V
claims:
  - {note: correct, of: R0, stated: sqrt(bh*bv*L*A/(mu*m^2*(g + mu)))}
  - {note: correct, of: R0, stated: sqrt(bh*bv*L*A/(mu*(g + mu)))/m}
  - {note: correct, of: R0, stated: sqrt(bh*L/(mu*m))*sqrt(bv*A/(g*m + mu*m))}
  - {note: correct, of: R0, stated: sqrt(bh*bv*L*A*mu*(g + mu))/(m*mu*(g + mu))}
  - {note: correct, of: "sensitivity(R0, bh)", stated: 0.5}
  - {note: equivalent, of: "sensitivity(R0, bh)", stated: 1}
  - {note: wrong, of: "sensitivity(R0, bh)", stated: -1}
  - {note: correct, of: "sensitivity(R0, m)", stated: -1}
  - {note: correct, of: "sensitivity(R0, g)", stated: -g/(2*(g + mu))}
  - {note: undecided, of: "sensitivity(R0, g)", stated: -0.4}
  - {note: undecided, of: R0, stated: 2.5}
  - {note: correct, of: disease_free.I, stated: 0}
  - {note: correct, of: endemic.I, stated: mu*m^2*(R0^2 - 1)/(bv*(bh*A + mu*m))}
  - {note: equivalent, of: endemic.I, stated: mu*m^2*(R0 - 1)/(bv*(bh*A + mu*m))}  # for the R0 with no root
  - {note: equivalent, of: R0, stated: bh*bv*L*A/(mu*m^2*(g + mu))}
  - {note: equivalent, of: endemic.I, stated: mu*m^2*(R0 - 1)/(bv*(bh*A + mu*m))}
  - {note: wrong, of: R0, stated: sqrt(bh*bv*L*A/(mu*m*(g + mu)))}
  - {note: wrong, of: R0, stated: bh*bv*L*A/(mu*m*(g + mu))}
  - {note: correct, of: threshold(A), stated: mu*m^2*(g + mu)/(bh*bv*L)}
  - {note: correct, holds: R0 falls with m}
  - {note: correct, of: type_reproduction(I), stated: R0^2}
