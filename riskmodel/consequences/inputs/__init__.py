"""What the consequence models are told: the inputs, their units, and the checks on them."""
