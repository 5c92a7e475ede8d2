"""Writes THIRD-PARTY-NOTICES.txt: the licences of the crates that a wheel holds, on any platform."""

import json
import re
import subprocess
import textwrap
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parents[2]
NOTICES = ROOT / "python/THIRD-PARTY-NOTICES.txt"

#: The licences that we accept, in the order in which we choose among a crate's, each with words from its text.
LICENCES = {
    "MIT": "Permission is hereby granted, free of charge, to any person obtaining a copy of this software",
    "Apache-2.0": "TERMS AND CONDITIONS FOR USE, REPRODUCTION, AND DISTRIBUTION",
    "BSD-3-Clause": "Redistribution and use in source and binary forms",
    "BSD-2-Clause": "Redistribution and use in source and binary forms",
    "Zlib": "This software is provided 'as-is'",
    "ISC": "Permission to use, copy, modify, and/or distribute this software for any purpose",
    "Unicode-3.0": "UNICODE LICENSE V3",
}

PREFACE = """\
Third-party notices

The compiled part of lfakit holds these Rust crates, and parts of Rust's standard library (MIT or Apache-2.0, by the
Rust Project Developers). Where a crate offers a choice of licences, the one that is used is named. The licence of the
DejaVu fonts is in FONT-LICENSE.txt.

This file is generated from Cargo.lock by `python/check --generate`.
"""

Package = dict[str, Any]


def cargo(*arguments: str) -> str:
    return subprocess.run(
        ["cargo", *arguments, "--locked"], cwd=ROOT, check=True, stdout=subprocess.PIPE
    ).stdout.decode()


def linked_crates() -> list[Package]:
    """Build scripts and macros leave no code of their own in the wheel."""
    selection = ["--package", "lfakit-python", "--edges", "normal,no-proc-macro", "--target", "all"]
    tree = cargo("tree", *selection, "--prefix", "none", "--format", "{p}")
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    packages = json.loads(cargo("metadata", "--format-version", "1"))["packages"]
    crates = [crate for crate in packages if crate["source"] and (crate["name"], f"v{crate['version']}") in linked]
    return sorted(crates, key=lambda crate: (crate["name"], crate["version"]))


def chosen_licences(crate: Package) -> list[str]:
    """One from each part of an expression such as `(MIT OR Apache-2.0) AND BSD-3-Clause`."""
    chosen = []
    for part in (crate["license"] or "").split(" AND "):
        offered = re.split(r"\s+OR\s+|\s*/\s*", part.strip("() "))
        accepted = [licence for licence in LICENCES if licence in offered]
        if not accepted:
            raise SystemExit(f"{crate['name']} has the licence `{crate['license']}`, which is not among {[*LICENCES]}")
        chosen.append(accepted[0])
    return chosen


def one_line(text: str) -> str:
    return " ".join(text.split())


def files_of(crate: Package, pattern: str) -> list[str]:
    paths = sorted(Path(crate["manifest_path"]).parent.iterdir())
    named = [path for path in paths if path.is_file() and re.match(pattern, path.name, re.IGNORECASE)]
    return [path.read_text(encoding="utf-8", errors="replace") for path in named]


def notice(crate: Package, licence: str) -> tuple[list[str], str | None]:
    """The crate's copyright lines, and the rest of its text of the licence, if it comes with one."""
    texts = [text for text in files_of(crate, "licen[cs]e|copying") if LICENCES[licence] in one_line(text)]
    lines = min(texts, key=len, default="").splitlines()
    holders = [line for line in lines if re.match(r"\s*Copyright (?!.*yyyy)(\(c\)|©|\d|[A-Z])", line, re.ASCII)]
    terms = "\n".join(line.rstrip() for line in lines if line not in holders).strip("\n")
    authors = [f"By {', '.join(re.sub(' *<.*>', '', name) for name in crate['authors'])}"] if crate["authors"] else []
    return [one_line(line) for line in holders] or authors, re.sub(r"\n{3,}", "\n\n", terms) or None


def generated() -> str:
    found = [
        (crate, licence, *notice(crate, licence)) for crate in linked_crates() for licence in chosen_licences(crate)
    ]
    # A crate that comes without the text of its licence is listed under the shortest that another has.
    shortest = {
        licence: min((terms for _, other, _, terms in found if other == licence and terms), key=len)
        for _, licence, _, _ in found
    }
    sections: dict[tuple[str, str], tuple[str, list[str]]] = {}
    for crate, licence, holders, own_terms in found:
        terms = own_terms or shortest[licence]
        # Texts that differ only in their layout and their heading are one.
        wording = re.sub(r"\W", "", one_line(terms).partition(LICENCES[licence])[2]).lower()
        _, listed = sections.setdefault((licence, wording), (terms, []))
        remarks = "\n".join([*holders, *(text.strip() for text in files_of(crate, "notice"))])
        listed.append(f"{crate['name']} {crate['version']}\n{textwrap.indent(remarks, '    ')}".rstrip())
    parts = [
        f"{'=' * 79}\nUnder the {licence} licence:\n\n" + "\n".join(listed) + f"\n\n{terms}\n"
        for (licence, _), (terms, listed) in sorted(sections.items())
    ]
    return "\n".join([PREFACE, *parts])


if __name__ == "__main__":
    NOTICES.write_text(generated(), encoding="utf-8")
