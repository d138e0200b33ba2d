"""Methods for allocated expense, or Defense and Cost Containment."""
