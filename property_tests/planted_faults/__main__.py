"""Plants each fault, or those whose names hold one of the given words, and runs its test."""

import sys

from property_tests.planted_faults.faults import FAULTS
from property_tests.planted_faults.runner import CAUGHT, trials


def main(words):
    chosen = [f for f in FAULTS if not words or any(word in f.name for word in words)]
    if not chosen:
        sys.exit("no fault has such a name")
    caught = 0
    for fault, outcome in trials(chosen):
        print(f"{fault.name}: {outcome}", flush=True)
        caught += outcome == CAUGHT
    print(f"{caught} of {len(chosen)} planted faults caught")
    return int(caught < len(chosen))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
