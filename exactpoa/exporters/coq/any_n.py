"""Proofs about every load, for a class with any number of users."""

from ...checker.core.parts import Theorem
from .parts import NotCovered, Proof


def rows(theorem: Theorem) -> Proof:
    raise NotCovered("the library has no proof of the rows for n=inf")


def rule_sign(theorem: Theorem) -> Proof:
    raise NotCovered("the library has no proof of a rule's sign for n=inf")
