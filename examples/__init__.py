"""Decks that `tekkin example` hands out."""
