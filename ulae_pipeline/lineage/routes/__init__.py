"""The routes that `derive` takes, followed back one figure at a time.

Each tries its alternatives in the order that `derive` does, and is checked against the stored
table. When the two drift apart, figures become untraced; they are never wrongly cited.
"""
