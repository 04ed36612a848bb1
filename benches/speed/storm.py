"""Checks one property of a PRISM model with Storm, in exact arithmetic.

Usage: storm.py MODEL.prism PROPERTIES.props PROPERTY CONSTANTS

It prints the value, the number of states, and the seconds from reading the model to having the value.
"""

import sys
import time
from pathlib import Path

import stormpy


def main(model_path: str, properties_path: str, name: str, constants: str) -> None:
    text = Path(properties_path).read_text(encoding="utf-8")
    start = time.perf_counter()
    program = stormpy.parse_prism_program(model_path)
    properties = stormpy.parse_properties(text, program, property_filter=[name])
    program, properties = stormpy.instantiate_constants(program, constants, properties)
    model = stormpy.build_model[stormpy.Rational](program, properties)
    result = stormpy.model_checking(model, properties[0], only_initial_states=True)
    value = result[model.initial_states[0]].value
    print(value, model.nr_states, time.perf_counter() - start)


if __name__ == "__main__":
    main(*sys.argv[1:])
