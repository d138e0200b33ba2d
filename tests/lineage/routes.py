"""The column routes that the steps take on the tests' studies, which are all synthetic."""

import json
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import ulae_pipeline
from tests.lineage.studies import STUDIES, write_study
from ulae_pipeline.api.pipeline import STEPS
from ulae_pipeline.api.results import Results
from ulae_pipeline.lineage.columns import routes_taken
from ulae_pipeline.lineage.recording import Recording
from ulae_pipeline.model.derived_tables import Segments
from ulae_pipeline.model.extract_tables import CalendarRows, ExperienceRows
from ulae_pipeline.model.measures import CalendarMeasures, ExperienceMeasures
from ulae_pipeline.review.estimates import methods_for
from ulae_pipeline.simulate import PROFILES, Assumptions, Reinsurance, build_book
from ulae_pipeline.simulate.folder import study_files

LINES = [f"line {number}" for number in range(300)]


def simulated():
    assumptions = Assumptions(
        profile=PROFILES["general_liability"],
        reinsurance=Reinsurance(retention=8.0, quota_share=0.25),
        claims_per_year=60,
    )
    files = study_files([build_book(assumptions, 1)], ["statements", "loss_runs"])
    tables = {name.partition(".")[0]: frame for name, frame in files.items()}

    def only(*names):
        return {name: tables[name] for name in names}

    both = ("schedule_p_2024", "schedule_p_2025")
    return {
        "one statement": ('basis = "net"', only("schedule_p_2025", "exhibits")),
        "one statement, gross": ('basis = "gross"', only("schedule_p_2025", "exhibits")),
        "two statements, net": ('basis = "net"', only(*both)),
        "two statements and claims": ("[discount]\nrate = 0.03", only(*both, "loss_runs")),
    }


def loaded(settings, tables):
    with TemporaryDirectory() as folder:
        return ulae_pipeline.load_study(write_study(Path(folder), settings, tables))


def every_mix_of_measures():
    """Many lines, each with its own random few of all the measures, and its own settings."""
    random, study = np.random.default_rng(0), loaded(*STUDIES["every calendar figure supplied"])

    def mixed(rows, table, measures, shares):
        names = list(measures.dtypes_by_column())
        figures = {name: random.uniform(900, 1100, len(rows)) for name in names}
        size = {name: 3 if name.startswith(("ultimate", "reported")) else 1 for name in names}
        full = rows.assign(**{n: figures[n] * size[n] for n in names if n not in rows})
        share = random.choice(shares, (len(LINES), 1))
        lacks = random.random((len(LINES), len(names))) > share
        return table.stack(
            [
                full.assign(line=line, **dict.fromkeys(np.array(names)[own], np.nan))
                for line, own in zip(LINES, lacks, strict=True)
            ]
        )

    extracts = replace(
        study.extracts,
        experience_rows=mixed(
            study.extracts.experience_rows, ExperienceRows, ExperienceMeasures, [0.1, 0.3, 0.7]
        ),
        calendar_rows=mixed(
            study.extracts.calendar_rows, CalendarRows, CalendarMeasures, [0.1, 0.4, 0.8]
        ),
    )
    weights = {
        table: {"weights": dict.fromkeys(methods, 1 / len(methods))}
        for table, methods in (
            ("selection", methods_for("ulae")),
            ("dcc_selection", methods_for("dcc")),
        )
    }
    choices = [
        {},
        weights,
        {"claims_made": True, "from_inception": True},
        {"estimate_ibnr": True, "allocation": {"to_accident_year": "claim_counts"}},
        {"pure_ibnr_of_latest_ultimate": 0.1, "ultimates": {"expected_loss_ratio": 0.6}},
    ]
    lines = {line: choices[number % len(choices)] for number, line in enumerate(LINES)}
    return replace(study, extracts=extracts).with_settings({"lines": lines})


def recorded(study, with_evidence=False):
    """The evidence steps run every other step again, so only some studies take them."""
    results = Results(study.record(year := study.valuation_year()), study.outputs(year))
    recording = Recording(results, results[Segments].company.iat[0])
    for step in STEPS:
        if with_evidence or not step.on_demand:
            _ = recording.outputs[step.name]
    return recording


def recordings():
    yield recorded(every_mix_of_measures())
    for name, (settings, tables) in STUDIES.items():
        # The mix has no ledger without lines, and seldom has DCC only together with loss.
        if "together" in name or any("line" not in table for table in tables.values()):
            yield recorded(loaded(settings, tables), name == "company ledger")
    for name, study in simulated().items():
        yield recorded(loaded(*study), name == "two statements and claims")


def routes():
    return routes_taken(recordings())


def routes_as_json():
    lines = (f" {json.dumps(name)}: {json.dumps(used)}" for name, used in routes().items())
    return "{\n" + ",\n".join(lines) + "\n}\n"
