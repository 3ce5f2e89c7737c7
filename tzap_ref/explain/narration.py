"""The sentences that explain a step. The text trace and the page use the same ones."""

from operator import xor

from tzap_ref.circuit import CX, Gate, H, Qubit, Rz, X, count
from tzap_ref.explain.excerpt import Excerpt
from tzap_ref.explain.notation import angle_text, counted, parity_text
from tzap_ref.explain.record import Entry, Run, Subject, TracedMerge, parities_agree


def settings_text(subject: Subject, run: Run) -> str:
    """What it takes to repeat the run."""
    view = run.view
    text = f"{subject.pass_name}, {view.name} domain"
    if view.k is None:
        return text
    return f"{text}, k = {view.k}, " + ("given draws" if view.seed is None else f"seed {view.seed}")


def rule_sentence(gate: Gate | None, names: dict[Qubit, str]) -> str:
    """The transfer rule that the gate applies."""
    match gate:
        case None:
            return "Each wire starts with a fresh value, and the table is empty."
        case H(qubit):
            return f"H can leave either bit on {names[qubit]}, so the wire gets a fresh value."
        case X(qubit):
            return f"X flips {names[qubit]}, so its value is complemented."
        case CX(control, target):
            return f"CX XORs the value of {names[control]} into {names[target]}."
        case Rz(_, qubit):
            return f"A rotation changes no wire. It looks up the value of {names[qubit]} as a key."
        case _:
            return "Nothing may cross this operation, so each of its wires gets a fresh value."


def entry_text(entry: Entry, names: dict[Qubit, str]) -> str:
    """`101 ↦ (π/4, q[0])`, as in the paper."""
    negated = ", negated" * entry.negated
    return f"{entry.key} ↦ ({angle_text(entry.angle)}, {names[entry.qubit]}{negated})"


def merge_sentence(merge: TracedMerge) -> str:
    """Why the two rotations were merged, and what came of it."""
    first, second = map(parity_text, merge.parities)
    sites = f"#{merge.earlier} acts on {first} and #{merge.later} on {second}"
    if merge.false:
        reason = f"FALSE MERGE: {sites}, but both have the key {merge.key}."
        if "…" in sites:  # Abbreviated, the two may look alike.
            reason += f" They differ by {parity_text(xor(*merge.parities))}."
    elif not parities_agree(*merge.parities, merge.opposite):
        relation = "opposite" if merge.opposite else "equal"
        reason = f"Merge: {sites}, but amplitudes make the two bits {relation}."
    elif merge.opposite:
        reason = f"Merge: {sites}, its complement."
    else:
        reason = f"Merge: #{merge.earlier} and #{merge.later} both act on {first}."
    angles = "With the first negated, the angles" if merge.opposite else "The angles"
    result = "cancel" if merge.total.is_zero else f"add up to {angle_text(merge.total)}"
    return f"{reason} {angles} {result}."


def tally_sentence(part: Excerpt, run: Run) -> str:
    """The merges, and what they saved."""
    false = sum(merge.false for merge in run.merges)
    before, after = count(part.circuit), count(run.folded)
    text = counted(len(run.merges), "merge") + f", {false:,} false" * bool(false)
    text += f". T-count {before.t_count:,} → {after.t_count:,}"
    if before.other_rotations or after.other_rotations:
        text += f", other rotations {before.other_rotations:,} → {after.other_rotations:,}"
    return text + "."
