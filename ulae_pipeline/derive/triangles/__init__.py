"""Experience rows and statements to one set of triangles."""
