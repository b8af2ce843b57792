from specprofile.files import read_bytes
from specprofile.measurements.cgats import parse_cgats
from specprofile.measurements.decoding import decode


def read_tables(path):
    return parse_cgats(decode(read_bytes(path), str(path)), str(path))
