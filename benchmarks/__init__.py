"""Speed beside a peer or a baseline, measured in one run. docs/benchmarks.md has the commands and the figures."""
