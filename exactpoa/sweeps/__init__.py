"""Certified results over a grid of parameters."""

from .grid import SweepPoint, sweep

__all__ = ["SweepPoint", "sweep"]
