"""What `make bench` runs. Use a quiet machine; docs/performance.md has the figures of one."""

from cgolay_hpc.runtime.provenance import processor
from tests.benchmarks import formats, join, lift, scaling

print(processor())
for benchmark in (join, lift, scaling, formats):
    print(flush=True)
    benchmark.main()
