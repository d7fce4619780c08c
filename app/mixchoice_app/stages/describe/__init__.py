"""The first stage: the study in plain words, with a way to edit each part."""
