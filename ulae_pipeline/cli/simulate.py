"""`ulae simulate`: write a synthetic insurer and its true run-off."""

from pathlib import Path
from typing import Annotated

import typer

from ulae_pipeline.model.errors import InputError, Problem

_DEFAULT_PROFILES = ("homeowners", "general_liability", "claims_made_liability")
_RANGES = {
    "seed": (0, 2**63 - 1),
    "years": (1, 40),
    "last_year": (1998, 2100),
    "claims_per_year": (10, 50_000),
}


def simulate(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder.")],
    scenario: Annotated[
        str | None,
        typer.Option(
            help="steady (the default), growth, shrinkage, run_off, loss_inflation, "
            "wage_inflation, catastrophe or case_strengthening."
        ),
    ] = None,
    seed: Annotated[int | None, typer.Option(help="Decides the insurer. Default 1.")] = None,
    profile: Annotated[
        list[str] | None,
        typer.Option(
            help="A line to write; repeat for more. homeowners, general_liability and "
            "claims_made_liability (the default three), auto_physical_damage, auto_liability, "
            "workers_compensation."
        ),
    ] = None,
    shape: Annotated[
        list[str] | None,
        typer.Option(
            help="statements (the default), tables, transactions or loss_runs; repeat for more."
        ),
    ] = None,
    years: Annotated[int | None, typer.Option(help="Year-ends to write. Default 10.")] = None,
    last_year: Annotated[int | None, typer.Option(help="The last of them. Default 2025.")] = None,
    claims_per_year: Annotated[
        int | None, typer.Option(help="For each line. Default: drawn from 300 to 2,500.")
    ] = None,
    net: Annotated[bool, typer.Option("--net", help="Write tables net of reinsurance.")] = False,
    by_category: Annotated[
        bool, typer.Option("--by-category", help="Write paid ULAE by expense category.")
    ] = False,
    demo: Annotated[bool, typer.Option("--demo", help="Write the bundled demo.")] = False,
) -> None:
    """Write a synthetic insurer whose true unpaid ULAE and DCC are known."""
    # Imported here so that --help does not wait for pandas.
    from ulae_pipeline.simulate.book import simulate_book
    from ulae_pipeline.simulate.demo import write_demo
    from ulae_pipeline.simulate.folder import require_empty, study_files, write_folder

    options: dict[str, object] = {
        "scenario": scenario,
        "seed": seed,
        "profile": profile or None,
        "shape": shape or None,
        "years": years,
        "last_year": last_year,
        "claims_per_year": claims_per_year,
        "net": net or None,
        "by_category": by_category or None,
    }
    given = {name: value for name, value in options.items() if value is not None}
    shapes = [_name(word) for word in shape or ["statements"]]
    _check(given, shapes, demo)
    require_empty(folder)
    if demo:
        write_demo(folder)
    else:
        books = [
            simulate_book(
                1 if seed is None else seed,
                "steady" if scenario is None else _name(scenario),
                name,
                years=years or 10,
                last_year=last_year or 2025,
                claims_per_year=claims_per_year,
            )
            for name in dict.fromkeys(_name(word) for word in profile or _DEFAULT_PROFILES)
        ]
        files = study_files(books, shapes, "net" if net else "gross", by_category)
        write_folder(folder, books, files, _command(given))
    typer.echo(f"Wrote a synthetic insurer to {folder}. Its true reserves are in truth.json.")


def _name(word: str) -> str:
    return word.lower().replace("-", "_")


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _command(given: dict[str, object]) -> str:
    """The command that writes the same files again."""
    words = ["ulae simulate DIR"]
    for name, value in given.items():
        for each in value if isinstance(value, list) else [value]:
            words.append(_flag(name) if each is True else f"{_flag(name)} {each}")
    return " ".join(words)


def _check(given: dict[str, object], shapes: list[str], demo: bool) -> None:
    problems = [
        Problem(
            message=f"{_flag(name)} is {value}.",
            remedy=f"Give a whole number from {low} to {high}.",
        )
        for name, (low, high) in _RANGES.items()
        if isinstance(value := given.get(name), int) and not low <= value <= high
    ]
    if demo and given:
        flags = ", ".join(_flag(name) for name in given)
        problems.append(Problem(message="The demo is fixed.", remedy=f"Leave out {flags}."))
    elif "net" in given and (set(shapes) != {"tables"} or "by_category" in given):
        message = "Statements show both bases, and claim files and expense categories are gross."
        problems.append(Problem(message=message, remedy="Use --net with --shape tables alone."))
    if problems:
        raise InputError(problems)
