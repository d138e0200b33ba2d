"""`python -m ulae_pipeline` is the `ulae` command."""

from ulae_pipeline.cli.main import main

main()
