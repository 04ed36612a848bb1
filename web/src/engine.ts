// The library in its worker. A worker cannot be interrupted, so to stop work is to start another.

import { XzReadableStream } from "xz-decompress";
import type { Answers, Reply, Request } from "./messages.ts";

/** A request was dropped, because of an edit or of the Stop button. */
export class StoppedError extends Error {}

/** A request has no answer, for a reason to show. */
export class EngineError extends Error {}

const CRASHES = {
  deep: "this nests too deeply for a browser; the pka command can go deeper",
  large: "this needs more memory than the playground has; try the pka command",
};

interface Call {
  request: Request;
  resolve: (answer: Answers[keyof Answers]) => void;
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

  constructor(private readonly module: WebAssembly.Module) {}

  static async load(): Promise<Engine> {
    const { ok, status, body } = await fetch(new URL("pka.wasm.xz", import.meta.url));
    if (!ok || !body) throw new EngineError(`the server answered ${status.toString()}`);
    const wasm = await new Response(new XzReadableStream(body)).arrayBuffer();
    return new Engine(await WebAssembly.compile(wasm));
  }

  call<R extends Request>(request: R): Promise<Answers[R["kind"]]> {
    const answer = new Promise<Answers[keyof Answers]>((resolve, reject) => {
      this.calls.push({ request, resolve, reject });
      if (this.calls.length === 1) this.sendNext();
    });
    this.idle = answer.catch(() => undefined);
    return answer as Promise<Answers[R["kind"]]>;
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
    const receive = (reply: Reply) => {
      if (worker === this.worker) this.receive(reply);
    };
    worker.onmessage = (event: MessageEvent<Reply>) => {
      receive(event.data);
    };
    worker.onerror = () => {
      receive({ crash: "large" });
    };
    worker.postMessage(this.module);
    return worker;
  }

  private sendNext(): void {
    const next = this.calls[0];
    if (!next) return;
    if (next.request.kind === "read") {
      this.reading = next.request;
    } else if (!this.worker && this.reading) {
      this.calls.unshift({ request: this.reading, resolve: () => undefined, reject: next.reject });
    }
    this.worker ??= this.startWorker();
    this.worker.postMessage(this.calls[0]?.request);
  }

  private receive(reply: Reply): void {
    const call = this.calls.shift();
    if ("answer" in reply) {
      call?.resolve(reply.answer);
    } else if ("failure" in reply) {
      call?.reject(new EngineError(reply.failure));
    } else {
      this.discardWorker();
      if (call?.request.kind === "read") this.reading = undefined;
      call?.reject(new EngineError(CRASHES[reply.crash]));
    }
    this.sendNext();
  }
}
