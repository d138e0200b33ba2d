"""`ulae run`: every method and the reconciliation for one year-end."""

from importlib import import_module

from ulae_pipeline.cli.options import DEFAULT_OUT, AsOf, Out, StudyPath, Verbose


def run(
    study: StudyPath = None, as_of: AsOf = None, out: Out = DEFAULT_OUT, verbose: Verbose = False
) -> None:
    """Estimate a year-end's reserves by every method that the data supports."""
    from concurrent.futures import ThreadPoolExecutor

    from ulae_pipeline.cli.process import prepare_process
    from ulae_pipeline.cli.terminal import console, progress

    prepare_process()
    with progress(verbose) as show:
        from ulae_pipeline.api.study import load_study
        from ulae_pipeline.warehouse.layout import year_folder
        from ulae_pipeline.warehouse.publishing import recover_if_free

        recover_if_free(out)
        # Large files are read outside Python's lock, which leaves a core free for this.
        with ThreadPoolExecutor(1) as beside:
            beside.submit(_import_dagster)
            loaded = load_study(study, progress=show)
        year = loaded.valuation_year(as_of)

        from ulae_pipeline.defs.launch import materialize_year_end
        from ulae_pipeline.exhibits.terminal import print_summary

        results = materialize_year_end(loaded, year, out, show, verbose)
    screen = console()
    if study is None:
        screen.print("This is the demo, a synthetic insurer. For your own data: ulae run FOLDER\n")
    print_summary(results, year_folder(out, year), screen)


def _import_dagster() -> None:
    from ulae_pipeline.defs.kept_engines import prepare_engines

    prepare_engines()
    import_module("dagster")
    import_module("alembic.command")  # which Dagster imports to open its history
