"""Damages synthetic files, and looks for anything but results or a clear refusal."""
