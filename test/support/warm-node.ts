import { MessageChannel, receiveMessageOnPort, Worker } from "node:worker_threads";

const HANG_MS = 120_000;
let thread;

function startThread() {
  const { port1: port, port2 } = new MessageChannel();
  const [asked, answered] = [0, 1].map(() => new Int32Array(new SharedArrayBuffer(4)));
  const worker = new Worker(new URL("warm-thread.mjs", import.meta.url), {
    workerData: { port: port2, asked, answered },
    transferList: [port2],
    execArgv: [],
  });
  worker.unref();
  return { worker, port, asked, answered };
}

/**
 * Does as `node script ...args`, in a thread that is kept, since starting Node and compiling are most of what a
 * short run costs. A `.cjs` script and its own files keep no state from run to run. An ES module's imports do.
 * `output` is standard output and standard error together.
 */
export function warmNode(script, args, { cwd, input = "" }) {
  thread ??= startThread();
  const { worker, port, asked, answered } = thread;
  const before = process.cwd();
  process.chdir(cwd);
  port.postMessage({ script, args, input });
  Atomics.store(answered, 0, 0);
  Atomics.store(asked, 0, 1);
  Atomics.notify(asked, 0);
  Atomics.wait(answered, 0, 0, HANG_MS);
  process.chdir(before);

  const answer = receiveMessageOnPort(port)?.message;
  const { crash, ...done } = answer ?? { crash: new Error(`${script} ${args.join(" ")} does not end`) };
  if (!crash) return done;
  worker.terminate();
  thread = undefined;
  throw crash;
}
