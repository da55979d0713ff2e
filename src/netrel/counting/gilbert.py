"""The polynomial by Gilbert's formula over invariants."""

import math

from flint import fmpz, fmpz_poly

from netrel import speeds
from netrel._native.counting import PRIME_BITS, gilbert_residues
from netrel.counting.integers import reversed_within, shifted
from netrel.engines.symmetric.families import Structure
from netrel.engines.symmetric.formula import predicted_seconds
from netrel.model.effort import Effort


def gilbert_counts(structure: Structure, effort: Effort) -> fmpz_poly:
    """Count the working states by their number of links down, loops left out."""
    primes = _primes(_coefficient_bits(structure))
    residues = gilbert_residues(structure.blueprint(), primes, effort.control("Gilbert's formula"))
    pathsets = shifted(_from_residues(residues, primes, effort), 1, effort)
    return reversed_within(pathsets, structure.links)


def gilbert_seconds(structure: Structure) -> float:
    """This is a prediction for one thread."""
    # The average term is of a subgraph with under a quarter of the links.
    one_prime = predicted_seconds(structure) + structure.splits * structure.links / 4 * speeds.SECONDS_A_COEFFICIENT
    return (
        one_prime * math.ceil(_coefficient_bits(structure) / PRIME_BITS)
        + structure.links**2 * speeds.SECONDS_A_BIT_SHIFTED
    )


def gilbert_bytes(structure: Structure) -> float:
    """This is a prediction for one thread."""
    return structure.invariants * (20 + structure.links)


def _coefficient_bits(structure: Structure) -> float:
    """Return enough bits for any coefficient in y = 1 / q, and its sign.

    The connected states of n nodes are a sum of powers of y, at most one for each ordered partition of the nodes, and
    there are at most n! / (ln 2)^n of those. Each node that is no terminal may also lie outside the component.
    """
    nodes = len(structure.adjacency)
    partitions = (math.lgamma(nodes + 1) - nodes * math.log(math.log(2))) / math.log(2)
    return partitions + nodes - len(structure.terminals) + 2


def _primes(bits: float) -> list[int]:
    primes = []
    candidate = 2**PRIME_BITS - 1
    while bits > 0:
        if fmpz(candidate).is_prime():
            primes.append(candidate)
            bits -= math.log2(candidate)
        candidate -= 2
    return primes


def _from_residues(residues: list[list[int]], primes: list[int], effort: Effort) -> fmpz_poly:
    """The Chinese remainder theorem, with the coefficients nearest to zero."""
    modulus = math.prod(primes)
    total = fmpz_poly()
    for coefficients, prime in zip(residues, primes, strict=True):
        effort.check()
        others = modulus // prime
        total += fmpz_poly(coefficients) * (others * pow(others, -1, prime))
    half = modulus // 2
    return fmpz_poly([(coefficient + half) % modulus - half for coefficient in total.coeffs()])
