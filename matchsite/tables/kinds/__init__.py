"""The sides and tables of each kind of market. A kind's examples together make a market."""
