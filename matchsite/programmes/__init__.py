"""Programmes, their phases, their people and those people's preferences."""
