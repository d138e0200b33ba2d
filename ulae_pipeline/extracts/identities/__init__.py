"""What must hold between figures, whatever they are called.

One set of rules (`rules`) is tried on the study's figures (`evidence`). It settles what the words
left open (`open_readings`), and then checks what they said (`contradictions`).
"""
