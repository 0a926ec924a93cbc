# The weight of I is left out of the function
equations:
  S: Lambda - beta*S*I - mu*S
  E: beta*S*I - (sigma + mu)*E
  I: sigma*E - (gamma + mu)*I
lyapunov:
  - S - S_star - S_star*ln(S/S_star) + E - E_star - E_star*ln(E/E_star) + I - I_star - I_star*ln(I/I_star)
