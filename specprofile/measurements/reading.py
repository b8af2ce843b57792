from specprofile.files import read_bytes
from specprofile.measurements.cgats import parse_cgats
from specprofile.measurements.decoding import decode
from specprofile.measurements.interpretation import interpret
from specprofile.measurements.options import Options


def read_measurements(*paths, chart=None, **options):
    source = str(paths[0])
    return interpret(parse_cgats(decode(read_bytes(source), source), source)[0], Options(**options))
