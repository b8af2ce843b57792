"""Charts for a printer that already has a model: a second pass, and a small chart to update it."""

from specprofile.charts.patches import design


def improving_patches(model, count, limit, *, seed, progress):
    return design(model.inks, count, limit, seed=seed + 7, progress=progress)


updating_patches = improving_patches
