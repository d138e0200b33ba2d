"""`ulae check`: how a study's files are read, before anything is run or written."""

from ulae_pipeline.cli.options import AsOf, StudyPath


def check(study: StudyPath = None, as_of: AsOf = None) -> None:
    """Show what each file is taken to be and which methods that enables. Nothing is written."""
    from ulae_pipeline.api.study import load_study
    from ulae_pipeline.cli.terminal import console, progress
    from ulae_pipeline.exhibits.study_check import print_check

    with progress() as show:
        results = load_study(study, progress=show).run(as_of)
    screen = console()
    if study is None:
        screen.print("This is the demo, a synthetic insurer. For this folder: ulae check .\n")
    print_check(results, screen)
