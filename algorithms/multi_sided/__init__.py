"""Three-sided markets and chains (Mordig et al., 2021)."""
