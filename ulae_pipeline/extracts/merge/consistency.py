"""What a study can have only one of: a year-end, a basis of reinsurance, a sense of "claims"."""

from ulae_pipeline.extracts.cells.text import words
from ulae_pipeline.extracts.labels.measure_names import in_words
from ulae_pipeline.extracts.labels.measures import parse_label
from ulae_pipeline.extracts.reading import Reading
from ulae_pipeline.extracts.report import Report, listed

DECEMBER = "12-31"


def shared_year_end(readings: list[Reading], setting: str | None, report: Report) -> str:
    year_end, given_by = setting, "year_end in ulae.toml"
    for reading in sorted(readings, key=lambda each: not each.is_statement):
        own = DECEMBER if reading.is_statement else reading.year_end
        if own and year_end is None:
            year_end, given_by = own, str(reading.where)
        elif own and own != year_end:
            message = f"Its years end on {own}, but {given_by} has {year_end}."
            remedy = "Value every table of a study on the same day of the year."
            report.refuse(reading.where.problem(message, remedy))
    if year_end and year_end != DECEMBER:
        message = f"Every year is taken to end on {year_end}, following {given_by}."
        undated = [reading.where for reading in readings if not reading.year_end]
        if undated and not setting:
            message += f" Check that this holds for {listed(undated, 4)}, with years and no dates."
        report.note("warning" if undated and not setting else "info", "year_end", message)
    return year_end or DECEMBER


def note_mixed_bases(readings: list[Reading], report: Report) -> None:
    net, gross = (
        [r.where for r in readings if basis in r.bases.values()] for basis in ("net", "gross")
    )
    if net and gross:
        message = (
            f"Amounts are labelled net in {listed(net, 3)} and gross in {listed(gross, 3)}, "
            "and are used together as they stand."
        )
        report.note("warning", "mixed_bases", message)


def note_bulk_beside_pure(readings: list[Reading], report: Report) -> None:
    """To some, bulk is all IBNR. To those who list pure IBNR too, it is often only the rest."""
    if not any("pure_ibnr" in reading.headers for reading in readings):
        return
    for reading in readings:
        for header in (reading.headers.get(n, "") for n in ("ibnr_loss", "ibnr_loss_and_dcc")):
            said = set(words(header).split())
            if "bulk" in said and "ibnr" not in said and not reading.options.mapped(header):
                message = (
                    f"{reading.where}: {header!r} is read as all IBNR, with pure IBNR as a part of "
                    "it. If pure IBNR is in addition, give their sum, headed IBNR."
                )
                report.note("warning", "bulk_beside_pure_ibnr", message)


def refuse_claims_as_both(readings: list[Reading], report: Report) -> None:
    """Where `Paid Claims` is an amount, `Reported Claims` in another file need not be a count."""

    def says_claims(reading: Reading, name: str) -> bool:
        header = reading.headers.get(name, name)
        is_settled = header == name or reading.options.mapped(header)
        return not is_settled and parse_label(header).subject == "claims"

    if not any(says_claims(reading, "paid_loss") for reading in readings):
        return
    for reading in readings:
        if says_claims(reading, "reported_claims") and "reported_loss" not in reading.headers:
            header = reading.headers["reported_claims"]
            message = "Another table uses the word claims for amounts, so this may not be a count."
            answers = [
                reading.calling("reported_claims", name, f"It is {in_words(name)}.")
                for name in ("reported_loss", "reported_claims")
            ]
            report.refuse(
                reading.where.problem(message, "Say which.", value=header, answers=answers)
            )
