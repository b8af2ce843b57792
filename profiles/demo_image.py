"""Write a photograph to try conversions on: `python profiles/demo_image.py OUT.png`.

It is the US Navy's public-domain portrait of Grace Hopper, which comes with matplotlib, above a
strip of hues and greys.
"""

import sys

import numpy as np
from matplotlib.cbook import get_sample_data
from matplotlib.colors import hsv_to_rgb
from PIL import Image

from specprofile import cmm

portrait = np.asarray(Image.open(get_sample_data("grace_hopper.jpg")).convert("RGB"))
ramp = np.tile(np.linspace(0, 1, portrait.shape[1]), (40, 1))
hues = hsv_to_rgb(np.dstack([ramp, np.ones_like(ramp), np.ones_like(ramp)]))
strips = np.round(255 * np.vstack([hues, np.dstack([ramp] * 3)])).astype(np.uint8)
Image.fromarray(np.vstack([portrait, strips])).save(sys.argv[1], icc_profile=cmm.srgb().data)
