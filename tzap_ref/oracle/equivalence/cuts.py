"""Finds the place where two long circuits differ, so that what they share cancels at both ends.

One faulty gate G leaves the residue V†·G·V, where V is everything on one side of the fault. Cutting
the steps at some site and joining their two ends conjugates the product, which keeps it the
identity or not. A cut at the fault leaves G alone.

Invariant: this is only a search. Any cut is sound, and a bad one just leaves a long residue.
"""

from collections.abc import Iterator, Sequence

from tzap_ref.oracle.equivalence.limits import Deadline
from tzap_ref.oracle.equivalence.merging import Residue
from tzap_ref.oracle.equivalence.steps import Step

MAX_CUTS = 12


def shorter_residues(
    steps: Sequence[Step], join: int, residue: Residue, deadline: Deadline, *, phased: bool
) -> Iterator[tuple[int, Residue]]:
    """Cuts with ever shorter residues. The second circuit's inverse starts at step `join`."""
    shortest, tried = len(residue.entries), {0}
    waiting = _likely_faults(residue, 0, join, len(steps))
    while len(tried) <= MAX_CUTS and (waiting := [cut for cut in waiting if cut not in tried]):
        cut = waiting[0]
        tried.add(cut)
        residue = Residue(residue.wires, phased=phased).run([*steps[cut:], *steps[:cut]], deadline)
        if len(residue.entries) < shortest:
            shortest = len(residue.entries)
            yield cut, residue
            waiting = _likely_faults(residue, cut, join, len(steps)) + waiting


def _likely_faults(residue: Residue, cut: int, join: int, length: int) -> list[int]:
    """Where cancelling stopped in each circuit, and the middle of V†·G·V."""
    sites = sorted(entry.site for entry in residue.entries)
    if not sites:
        return []
    middle = len(sites) // 2
    if cut:
        found = [sites[middle], sites[middle - 1] + 1]
    else:
        found = [site for site in sites if site >= join][:1]
        found += [sites[middle], sites[middle - 1] + 1]
        found += [site + 1 for site in sites if site < join][-1:]
    return [(site + cut) % length for site in found]
