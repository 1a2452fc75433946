"""Where the private graph becomes released values: units, noise, the budget, queries and mechanisms."""
