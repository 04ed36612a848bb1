// The library in its worker. A worker cannot be interrupted, so to stop work is to start another.

import { XzReadableStream } from "xz-decompress";
import type { Answers, Progress, Request } from "./messages.ts";

/** A request was dropped, because of an edit or of the Stop button. */
export class StoppedError extends Error {}

/** A request has no answer, for a reason to show. */
export class EngineError extends Error {}

const CRASHES = {
  deep: "this nests too deeply for a browser; the pka command can go deeper",
  large: "this needs more memory than the playground has; try the pka command",
};

type Answer = Answers[keyof Answers];

interface Call {
  requests: Request[];
  take: (answer: Answer) => void;
  resolve: () => void;
  reject: (error: Error) => void;
}

/** Answers requests one at a time, in order. */
export class Engine {
  private worker: Worker | undefined;
  /** The first of these is with the worker. */
  private calls: Call[] = [];
  /** The last text that was read, which a new worker must be given first. */
  private reading: Request | undefined;
  private idle: Promise<unknown> = Promise.resolve();

  constructor(private readonly module: WebAssembly.Module) {
    // It starts while the page is being laid out.
    this.worker = this.startWorker();
  }

  static async load(): Promise<Engine> {
    const { ok, status, body } = await fetch(new URL("pka.wasm.xz", import.meta.url));
    if (!ok || !body) throw new EngineError(`the server answered ${status.toString()}`);
    const wasm = await new Response(new XzReadableStream(body)).arrayBuffer();
    return new Engine(await WebAssembly.compile(wasm));
  }

  call<R extends Request>(request: R): Promise<Answers[R["kind"]]> {
    return new Promise((resolve, reject) => {
      this.callSome([request], resolve).catch(reject);
    });
  }

  /**
   * Hands `take` the answers to as many of `requests` as one short turn allows, and to at least one.
   * If it fails, that is on the first request with no answer.
   */
  callSome<R extends Request>(
    requests: R[],
    take: (answer: Answers[R["kind"]]) => void,
  ): Promise<void> {
    const turn = new Promise<void>((resolve, reject) => {
      this.calls.push({ requests, take: take as Call["take"], resolve, reject });
      if (this.calls.length === 1) this.sendNext();
    });
    this.idle = turn.catch(() => undefined);
    return turn;
  }

  /** Drops all requests. */
  stop(): void {
    if (this.calls.length > 0) this.discardWorker();
    for (const call of this.calls.splice(0)) call.reject(new StoppedError());
  }

  /** Waits for the requests so far, and says whether they ended in time. */
  settles(milliseconds: number): Promise<boolean> {
    const late = new Promise<boolean>((resolve) => setTimeout(resolve, milliseconds, false));
    return Promise.race([this.idle.then(() => true), late]);
  }

  private discardWorker(): void {
    this.worker?.terminate();
    this.worker = undefined;
  }

  private startWorker(): Worker {
    const worker = new Worker(new URL("worker.js", import.meta.url));
    const receive = (progress: Progress) => {
      if (worker === this.worker) this.receive(progress);
    };
    worker.onmessage = (event: MessageEvent<Progress>) => {
      receive(event.data);
    };
    worker.onerror = () => {
      receive({ reply: { crash: "large" }, isLast: true });
    };
    worker.postMessage(this.module);
    return worker;
  }

  private sendNext(): void {
    const next = this.calls[0];
    if (!next) return;
    if (next.requests[0]?.kind === "read") {
      this.reading = next.requests[0];
    } else if (!this.worker && this.reading) {
      const ignore = () => undefined;
      this.calls.unshift({ ...next, requests: [this.reading], take: ignore, resolve: ignore });
    }
    this.worker ??= this.startWorker();
    this.worker.postMessage(this.calls[0]?.requests);
  }

  private receive({ reply, isLast }: Progress): void {
    const call = this.calls[0];
    if ("answer" in reply) {
      call?.take(reply.answer);
      if (!isLast) return;
      call?.resolve();
    } else if ("failure" in reply) {
      call?.reject(new EngineError(reply.failure));
    } else {
      this.discardWorker();
      if (call?.requests[0]?.kind === "read") this.reading = undefined;
      call?.reject(new EngineError(CRASHES[reply.crash]));
    }
    this.calls.shift();
    this.sendNext();
  }
}
