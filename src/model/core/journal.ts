import type { Answer } from "../../../machines/events.js";
import { bareActors } from "../../../machines/kernel/actors.js";
import { answering } from "../../../machines/kernel/host.js";
import { Kernel } from "../../../machines/kernel/kernel.js";
import type { KernelState } from "../../../machines/kernel/state.js";
import type { Thread } from "../../../machines/kernel/thread.js";
import { step } from "../../../machines/step.js";

/** The name of a thread that took a step, or something else that was done to the kernel. */
type Move = string | ((kernel: Kernel) => void);

/** A copy of a state, and all that decided what has happened since. It only grows. */
interface Page {
  readonly from: KernelState;
  readonly moves: Move[];
  readonly answers: Answer[];
}

/** A copy costs in proportion to the kernel, so this many moves for each of its parts pass between two. */
const MOVES_BETWEEN = 32;

function stateAt({ from, moves, answers }: Page, length: number): KernelState {
  let answered = 0;
  const code = answering(() => answers[answered++] as Answer);
  const kernel = new Kernel(from, { actors: bareActors(), code, record() {} });
  for (const move of moves.slice(0, length)) {
    if (typeof move === "string") step(kernel, kernel.threads.get(move) as Thread);
    else move(kernel);
  }
  return kernel.state();
}

/**
 * Moves a kernel, and can give back any state that it was in. A kernel changes in place, and a copy for each
 * snapshot would make large boards quadratic, so an old state is worked out again when it is asked for.
 */
export class Journal {
  private page: Page;

  constructor(
    private readonly kernel: Kernel,
    from: KernelState,
  ) {
    this.page = { from, moves: [], answers: [] };
  }

  step(thread: Thread): void {
    this.page.moves.push(thread.name);
    step(this.kernel, thread);
  }

  apply(change: (kernel: Kernel) => void): void {
    this.page.moves.push(change);
    change(this.kernel);
  }

  noteAnswer(answer: Answer): void {
    this.page.answers.push(answer);
  }

  /** Between steps: a function that gives the present state, whenever it is called. */
  mark(): () => KernelState {
    const { kernel } = this;
    const parts = kernel.devices.size + kernel.drivers.size + kernel.threads.size;
    if (this.page.moves.length > MOVES_BETWEEN * parts)
      this.page = { from: kernel.state(), moves: [], answers: [] };
    const { page } = this;
    const { length } = page.moves;
    return () =>
      page === this.page && length === page.moves.length ? kernel.state() : stateAt(page, length);
  }
}
