"""Where figures come from: column lineage, the trace of one reserve, and what changed."""
