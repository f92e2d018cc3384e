"""Building one decision diagram with OxiDD, an operation at a time.

A single operation can run for minutes and cannot be interrupted. So a large diagram is built by running this file as
a program, which can be stopped, and which takes its memory with it. It therefore imports nothing of Tholos.
"""

import json
import os
import signal
import sys
from collections import Counter
from collections.abc import Iterator, Sequence

# OxiDD's own default reserves a gigabyte of address space for each thread.
os.environ.setdefault("OXIDD_STACK_SIZE", str(1 << 26))

from oxidd.bcdd import BCDDFunction, BCDDManager

# A node's number, logic, input literals and minimum, as in `graph`.
Step = tuple[int, str, Sequence[int], int]
OUT_OF_NODES = 3


class Builder:
    def __init__(self, steps: Sequence[Step], order: Sequence[int], outputs: Sequence[int], capacity: int) -> None:
        self.steps, self.order, self.outputs, self.done = steps, order, outputs, 0
        self.manager = BCDDManager(capacity, min(capacity // 2, 1 << 22), 1)
        self.functions: dict[int, BCDDFunction] = {}
        self.work = self._work()

    def _work(self) -> Iterator[None]:
        """Yields after each operation, and raises MemoryError at the capacity."""
        functions = self.functions
        functions.update(zip(self.order, map(self.manager.var, self.manager.add_vars(len(self.order))), strict=True))
        uses = Counter([*self.outputs, *(each >> 1 for step in self.steps for each in step[2])])
        for number, logic, literals, minimum in self.steps:
            inputs = [~functions[each >> 1] if each & 1 else functions[each >> 1] for each in literals]
            if logic in ("xor", "if"):
                functions[number] = inputs[0] ^ inputs[1] if logic == "xor" else inputs[0].ite(inputs[1], inputs[2])
            else:
                # Taking the lowest input first lets each step add nodes on top instead of copying those below.
                inputs.sort(key=lambda function: -(function.node_level() or 0))
                needed = {"or": 1, "and": len(inputs)}.get(logic, minimum)
                reached = [self.manager.true()] + [self.manager.false()] * needed
                for taken, function in enumerate(inputs, start=1):
                    lowest = max(1, needed - (len(inputs) - taken))
                    for count in range(min(taken, needed), lowest - 1, -1):
                        reached[count] |= function & reached[count - 1]
                        yield
                functions[number] = reached[needed]
            for each in literals:
                uses[each >> 1] -= 1
                if not uses[each >> 1]:
                    del functions[each >> 1]
            self.done += 1
            yield

    def export(self, path: str) -> None:
        """A DDDMP dump is far quicker than walking the nodes from Python."""
        self.manager.export_dddmp(path, [self.functions[number] for number in self.outputs], ascii=True)


def main() -> None:
    if hasattr(signal, "alarm"):
        signal.alarm(int(sys.argv[2]))  # in case whoever waits for this is killed
    builder = Builder(*json.load(sys.stdin))
    shown = 0
    try:
        for _operation in builder.work:
            if builder.done > shown:
                print(shown := builder.done, flush=True)
        builder.export(sys.argv[1])
    except MemoryError:
        os._exit(OUT_OF_NODES)
    os._exit(0)  # freeing millions of nodes one by one would take seconds


if __name__ == "__main__":
    main()
