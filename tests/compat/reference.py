"""Finds what one version of docs/reference offers and a later one does not."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

SHARED_HEADING = "Parameters of every"


@dataclass
class Section:
    """A command, a kind, a Lua class or a Lua function."""

    # A function's parameters, in order.
    positional: list[str] = field(default_factory=list)
    # Its flags, parameters and fields, and `name = choice` for each word that one of them takes.
    offers: set[str] = field(default_factory=set)
    required: set[str] = field(default_factory=set)

    def add_row(self, cells: list[str]) -> None:
        # A flag's row may have a short and a long form, each followed by the name of its value.
        names = [re.split(r"[ \[]", name)[0] or name for name in re.findall(r"`([^`]+)`", cells[0])]
        self.offers.update(names)
        if len(cells) == 4:
            choices = re.findall(r'"([^"]+)"', cells[1])
            if cells[2] == "required":
                self.required.update(names)
        else:
            choices = re.findall(r"`([^`]+)`", cells[-1].partition(" One of ")[2].partition(" Default:")[0])
        self.offers.update(f"{names[-1]} = {choice}" for choice in choices)


def sections(page: Path) -> dict[str, Section]:
    found: dict[str, Section] = {}
    section = Section()
    for line in page.read_text(encoding="utf-8").splitlines():
        if heading := re.fullmatch(r"###? `?([^(`]+)(?:\((.*)\))?`?", line):
            section = found[heading[1]] = Section(positional=re.findall(r"\w+", heading[2] or ""))
        elif line.startswith("| `"):
            section.add_row([cell.strip() for cell in re.split(r"(?<!\\)\|", line)[1:-1]])
        else:
            # The ease-in and ease-out variants of an ease are named in its text.
            section.offers.update(re.findall(r'`"(\w+_(?:in|out))"`:', line))
    # A parameter moves into or out of the shared table as kinds are added, so each kind is given those too.
    for name in [name for name in found if name.startswith(SHARED_HEADING)]:
        shared = found.pop(name)
        for section in found.values():
            section.offers |= shared.offers
            section.required |= shared.required
    return found


def breaks(released: Path, today: Path, skipped_commands: tuple[str, ...]) -> Iterator[str]:
    """Describes each way in which a script or a command line that fitted `released` would not fit `today`."""
    for page in sorted(released.glob("*.md")):
        now = sections(today / page.name) if (today / page.name).exists() else {}
        for name, old in sections(page).items():
            if page.name == "command-line.md" and name in skipped_commands:
                continue
            where, new = f"{page.name}, {name}", now.get(name)
            if new is None:
                yield f"{where} is gone"
                continue
            if new.positional[: len(old.positional)] != old.positional:
                yield f"{where} takes {new.positional}, and took {old.positional}"
            yield from (f"{where}: {offer} is gone" for offer in sorted(old.offers - new.offers))
            for parameter in sorted(new.required - old.required):
                # A field of a new table is required only of those who give that table.
                table = parameter.rpartition(".")[0].removesuffix("[]")
                if table in ("", "options") or table in old.offers:
                    yield f"{where}: {parameter} is now required"
