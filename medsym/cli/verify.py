"""Prove every claim of a certificate, without solving anything."""

import argparse

import medsym
from medsym.progress import announce


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "certificate", metavar="CERTIFICATE", help="a file from medsym solve --certificate"
    )


def main(options: argparse.Namespace) -> None:
    announce("verifying the certificate")
    verification = medsym.verify(options.certificate)
    if verification.independent:
        print("Verified: G > 0, X > 0, and every claim below.")
    elif verification.version == 2:
        print("Verified: G >= 0, and every claim below.")
    else:
        print("Verified: G >= 0, every claim below, and a valid POVM that achieves them.")
    print(f"Ensemble {verification.ensemble}")
    if (task := verification.task)["name"] != "min_error":
        print(f"Task {task['name']}" + (f", at the rate {task['rate']}" if "rate" in task else ""))
        for i, row in enumerate(task.get("costs", ()), 1):
            print(f"  costs if state {i} was sent: {', '.join(row)}")
    for name, claim in verification.claims.items():
        if isinstance(claim, list):
            print(f"  {name}: the bounds on all {len(claim)} entries")
        elif "lower" in claim:
            print(f"  {name} in [{claim['lower']}, {claim['upper']}]")
        else:
            print(f"  {name} <= {claim['upper']}")
    if idle := verification.never_guessed:
        print(
            f"  never guessed: state{'s' * (len(idle) > 1)} {', '.join(str(i + 1) for i in idle)}"
        )
