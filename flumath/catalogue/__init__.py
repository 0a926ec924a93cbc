"""Gives a quantity's name its formula or value, by the derivation that the registry names."""
