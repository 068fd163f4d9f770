# The cycle dialogues.
