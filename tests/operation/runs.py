"""Dagster runs of the tiny study, as the UI or a script makes them."""

import dagster as dg

from tests.operation.support import YEAR
from ulae_pipeline.defs.factory import build_definitions
from ulae_pipeline.defs.workplace import Workplace


def materialize(
    study,
    out,
    assets=None,
    settings=None,
    partition=str(YEAR),
    job="year_end",
    mine=None,
    instance=None,
):
    """A Dagster run, by default on an instance that has never heard of the partition."""
    definitions = build_definitions(Workplace(study, out))
    if mine:
        definitions = dg.Definitions.merge(definitions, mine)
    config = {
        "resources": {"study": {"config": {"settings": settings or {}}}},
        "loggers": {"console": {"config": {"log_level": "CRITICAL"}}},
    }
    if isinstance(assets, str):
        keys = list(dg.AssetSelection.from_string(assets).resolve(definitions.assets))
    else:
        keys = assets and [dg.AssetKey(name) for name in assets]
    return definitions.resolve_job_def(job).execute_in_process(
        config,
        instance or dg.DagsterInstance.ephemeral(),
        partition_key=partition,
        raise_on_error=False,
        asset_selection=keys,
    )


def made_by(run):
    """Each materialization by its asset's name."""
    events = run.get_asset_materialization_events()
    return {e.asset_key.to_user_string(): e.event_specific_data.materialization for e in events}


def refusal(run):
    assert not run.success
    return run.get_step_failure_events()[0].step_failure_data.user_failure_data.description
