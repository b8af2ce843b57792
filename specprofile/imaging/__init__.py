"""Images: converting, proofing and halftoning them, a band of rows at a time.

Here samples mean what they mean in image files: RGB and grey count light, the rest count ink.
"""
