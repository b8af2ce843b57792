"""Spectral images in multi-band TIFF, ENVI and .npy files."""

from specprofile.separation.cubes.opening import SpectralImage, image_files, open_image

__all__ = ["SpectralImage", "image_files", "open_image"]
