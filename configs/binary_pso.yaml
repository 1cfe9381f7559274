# An algorithm of your own on the paper's problem. Running this config runs the file that it names.
extends: nbabc_gc.yaml
algorithm: ../examples/binary_pso.py:BinaryPso
