"""The recipe of the phone network."""
