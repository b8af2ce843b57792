"""`update_model`: a model for a new paper or a drifted printer, from a few new patches."""


def update_model(): ...
