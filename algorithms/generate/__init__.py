"""Random markets, for trials, demonstrations and benchmarks."""

from algorithms.generate.markets import GENERATED_KINDS, generate

__all__ = ["GENERATED_KINDS", "generate"]
